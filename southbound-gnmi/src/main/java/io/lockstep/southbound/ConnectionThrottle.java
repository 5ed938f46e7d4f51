package io.lockstep.southbound;

import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;

/**
 * Starts an event loop's new connections a few at a time, so that the loop can serve its sockets in
 * between. Thousands at once would delay responses past their timeouts. It does not wait for a
 * connection to succeed, so silent devices delay no others. Its state is confined to the loop.
 */
final class ConnectionThrottle {
  private static final int BURST = 16;
  private static final Duration PAUSE = Duration.ofMillis(5);

  private final EventLoop loop;

  /** At most one entry per session. */
  private final Queue<Runnable> waiting = new ArrayDeque<>();

  private boolean pausing;

  ConnectionThrottle(EventLoop loop) {
    this.loop = loop;
  }

  EventLoop loop() {
    return loop;
  }

  /** Thread-safe. */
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
