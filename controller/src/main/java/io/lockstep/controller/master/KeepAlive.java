package io.lockstep.controller.master;

import com.google.common.collect.Comparators;
import io.lockstep.controller.cluster.EventLoop;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the connection to a device that closes idle ones, by asking for its capabilities in time.
 * Other devices are asked nothing. Owned by the master's loop.
 */
final class KeepAlive {
  private static final Duration SHORTEST = Duration.ofMillis(100);

  /**
   * A connection that is lost in spite of the calls shortens their interval no further than this.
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

  /** An idle connection was lost. The second such loss in a row shows a habit. */
  void lostWhileIdle() {
    Duration half = idle().dividedBy(2);
    if (interval != null) {
      interval = Comparators.max(half, Comparators.min(interval, SHORTEST_CORRECTED));
    } else if (lostBefore) {
      interval = Comparators.max(half, SHORTEST);
    }
    lostBefore = true;
  }

  /** The device was down, which explains the last loss. */
  void unreachable() {
    lostBefore = false;
    interval = null;
  }

  /** Calls the device whenever the line has been idle for the interval, until the line is lost. */
  void watch(MasterSession line) {
    if (interval == null || line.lost) {
      return;
    }
    Duration left = interval.minus(idle());
    if (left.compareTo(Duration.ZERO) > 0) {
      loop.after(left, () -> watch(line));
    } else {
      line.session
          .probe()
          .thenRunAsync(
              () -> {
                used();
                watch(line);
              },
              loop);
    }
  }

  private Duration idle() {
    return Duration.ofNanos(loop.nanos() - lastUsed);
  }
}
