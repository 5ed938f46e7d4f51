package io.lockstep.controller.log.ratis;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Closes a part of Ratis within a time limit. Ratis waits for its threads and connections without a
 * limit, and some of these waits never end. For example, it joins the thread that evicts its cache
 * while holding the lock which that thread needs. Giving up is safe, because the log survives a
 * crash at any moment.
 */
final class BoundedClose {
  private static final Logger LOG = LoggerFactory.getLogger(BoundedClose.class);
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private BoundedClose() {}

  /** When it is interrupted, Ratis skips its waits and still releases its files and its port. */
  static void close(Closeable part) {
    Thread closer = new Thread(() -> closeNow(part), "lockstep-log-close");
    closer.setDaemon(true);
    closer.start();
    Uninterruptibles.joinUninterruptibly(closer, PATIENCE);
    if (closer.isAlive()) {
      LOG.warn(
          "The log did not close in {} s, and is closed by force. It waits at {}",
          PATIENCE.toSeconds(),
          Arrays.toString(closer.getStackTrace()));
      closer.interrupt();
      Uninterruptibles.joinUninterruptibly(closer, PATIENCE);
    }
  }

  private static void closeNow(Closeable part) {
    try {
      part.close();
    } catch (IOException e) {
      LOG.warn("Part of the log did not close: {}", e.toString());
    }
  }
}
