package io.lockstep.cli.process;

import io.lockstep.cli.terminal.CommandFailure;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;

/** Supplies loopback addresses that nothing listens on, each at most once. */
public final class FreePorts implements Supplier<String> {
  /** Below the ephemeral port range, so that an outgoing connection cannot take a chosen port. */
  private static final int FIRST = 21_000;

  private static final int COUNT = 11_000;

  private final int start = ThreadLocalRandom.current().nextInt(COUNT);
  private int tried;

  @Override
  public String get() {
    while (tried < COUNT) {
      int port = FIRST + (start + tried++) % COUNT;
      if (isFree(port)) {
        return "127.0.0.1:" + port;
      }
    }
    throw new CommandFailure("no port from " + FIRST + " to " + (FIRST + COUNT - 1) + " is free");
  }

  private static boolean isFree(int port) {
    try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return probe.isBound();
    } catch (IOException e) {
      return false;
    }
  }
}
