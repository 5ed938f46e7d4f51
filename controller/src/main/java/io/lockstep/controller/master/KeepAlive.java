package io.lockstep.controller.master;

import com.google.common.collect.Comparators;
import io.lockstep.controller.cluster.EventLoop;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a connection open to a device that closes idle connections, by calling Capabilities
 * periodically. Other devices get no such calls. Owned by the master's loop.
 */
final class KeepAlive {
  private static final Duration SHORTEST = Duration.ofMillis(100);

  /**
   * The lower limit when the interval is shortened because a connection was lost despite the calls.
   */
  private static final Duration SHORTEST_CORRECTED = Duration.ofSeconds(5);

  private final EventLoop loop;
  private long lastUsed;
  private boolean lostBefore;
  private @Nullable Duration interval;

  KeepAlive(EventLoop loop) {
    this.loop = loop;
  }

  void used() {
    lastUsed = loop.nanos();
  }

  /** An idle connection was lost. The second such loss in a row turns the calls on. */
  void lostWhileIdle() {
    Duration half = idle().dividedBy(2);
    if (interval != null) {
      interval = Comparators.max(half, Comparators.min(interval, SHORTEST_CORRECTED));
    } else if (lostBefore) {
      interval = Comparators.max(half, SHORTEST);
    }
    lostBefore = true;
  }

  /** The device was down, which explains the last loss, so the calls are turned off. */
  void unreachable() {
    lostBefore = false;
    interval = null;
  }

  /** Calls the device whenever the session has been idle for the interval, until it is lost. */
  void watch(MasterSession connection) {
    if (interval == null || connection.lost) {
      return;
    }
    Duration left = interval.minus(idle());
    if (left.compareTo(Duration.ZERO) > 0) {
      loop.after(left, () -> watch(connection));
    } else {
      connection
          .session
          .probe()
          .thenRunAsync(
              () -> {
                used();
                watch(connection);
              },
              loop);
    }
  }

  private Duration idle() {
    return Duration.ofNanos(loop.nanos() - lastUsed);
  }
}
