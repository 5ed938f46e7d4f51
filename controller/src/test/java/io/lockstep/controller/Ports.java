package io.lockstep.controller;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.security.SecureRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** Free ports for servers whose address must be known before they start. */
public final class Ports {
  // Below the range that the system hands to outgoing connections, so that none takes one between
  // the look and the use, or while its server restarts.
  private static final int COUNT = 4_500;

  /** The two test processes have a range each, and the demo has one above theirs. */
  private static final int FIRST = 10_000 + Integer.getInteger("test.fork", 0) % 2 * COUNT;

  private static final AtomicInteger NEXT = new AtomicInteger(new SecureRandom().nextInt(COUNT));

  private Ports() {}

  public static int free() {
    for (int tried = 0; tried < COUNT; tried++) {
      int port = FIRST + NEXT.getAndIncrement() % COUNT;
      try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
        return socket.getLocalPort();
      } catch (IOException taken) {
        // On to the next.
      }
    }
    throw new IllegalStateException("no port is free");
  }

  public static String freeAddress() {
    return "127.0.0.1:" + free();
  }
}
