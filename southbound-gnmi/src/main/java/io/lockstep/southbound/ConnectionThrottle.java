package io.lockstep.southbound;

import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;

/**
 * Starts an event loop's new connections a few at a time, with a look at its sockets in between.
 * Thousands at once would keep it from seeing answers until their timeouts had passed. It does not
 * wait for a connection to succeed, so silent devices delay no others. The loop owns it.
 */
final class ConnectionThrottle {
  private static final int BURST = 16;
  private static final Duration PAUSE = Duration.ofMillis(5);

  private final EventLoop loop;

  /** One for each session at most. */
  private final Queue<Runnable> waiting = new ArrayDeque<>();

  private boolean pausing;

  ConnectionThrottle(EventLoop loop) {
    this.loop = loop;
  }

  EventLoop loop() {
    return loop;
  }

  /** For any thread. */
  void submit(Runnable connect) {
    loop.execute(
        () -> {
          waiting.add(connect);
          if (!pausing) {
            burst();
          }
        });
  }

  private void burst() {
    pausing = !waiting.isEmpty();
    for (int i = 0; i < BURST && !waiting.isEmpty(); i++) {
      loop.execute(waiting.remove());
    }
    if (pausing) {
      loop.schedule(this::burst, PAUSE.toMillis(), TimeUnit.MILLISECONDS);
    }
  }
}
