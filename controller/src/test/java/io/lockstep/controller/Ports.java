package io.lockstep.controller;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.security.SecureRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** Free ports for servers whose address must be known before they start. */
public final class Ports {
  private static final int MAX_FORKS = 4;
  private static final int COUNT = 2_500;

  /**
   * Each of the build's test JVMs has its own range, and the demo has one above theirs. All are
   * below the ports that the system gives to outgoing connections, so no connection takes a port
   * before its server starts, or while that server restarts.
   */
  private static final int FIRST = 10_000 + Integer.getInteger("test.fork", 0) % MAX_FORKS * COUNT;

  private static final AtomicInteger NEXT = new AtomicInteger(new SecureRandom().nextInt(COUNT));

  private Ports() {}

  public static int free() {
    for (int tried = 0; tried < COUNT; tried++) {
      int port = FIRST + NEXT.getAndIncrement() % COUNT;
      try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
        return socket.getLocalPort();
      } catch (IOException taken) {
        // Try the next port.
      }
    }
    throw new IllegalStateException("no port is free");
  }

  public static String freeAddress() {
    return "127.0.0.1:" + free();
  }
}
