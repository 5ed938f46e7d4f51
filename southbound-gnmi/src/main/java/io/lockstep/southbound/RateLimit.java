package io.lockstep.southbound;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Optional;

/** Limits the calls in any one minute, and allows them in a burst. Thread-safe. */
final class RateLimit {
  /** A second longer than the device's minute, since calls do not arrive as evenly as they left. */
  private static final long WINDOW_NANOS = Duration.ofSeconds(61).toNanos();

  private final int perMinute;
  private final ArrayDeque<Long> slots = new ArrayDeque<>();

  RateLimit(int perMinute) {
    this.perMinute = perMinute;
  }

  /**
   * Reserves the next slot, and returns the wait for it; empty if a whole minute is already
   * reserved.
   */
  synchronized Optional<Duration> reserve(long nowNanos) {
    long wait = 0;
    if (slots.size() == perMinute) {
      wait = Math.max(0, slots.getFirst() + WINDOW_NANOS - nowNanos);
      if (wait > WINDOW_NANOS) {
        return Optional.empty();
      }
      slots.removeFirst();
    }
    slots.addLast(nowNanos + wait);
    return Optional.of(Duration.ofNanos(wait));
  }
}
