package io.lockstep.southbound;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Optional;

/** Keeps calls to a number in any minute, and lets a burst go at once. For any thread. */
final class RateLimit {
  /** A second longer than the device's minute, since calls do not arrive as evenly as they left. */
  private static final long WINDOW_NANOS = Duration.ofSeconds(61).toNanos();

  private final int perMinute;
  private final ArrayDeque<Long> turns = new ArrayDeque<>();

  RateLimit(int perMinute) {
    this.perMinute = perMinute;
  }

  /** Books the next turn and says how far off it is; none if a whole minute is booked already. */
  synchronized Optional<Duration> reserve(long nowNanos) {
    long wait = 0;
    if (turns.size() == perMinute) {
      wait = Math.max(0, turns.getFirst() + WINDOW_NANOS - nowNanos);
      if (wait > WINDOW_NANOS) {
        return Optional.empty();
      }
      turns.removeFirst();
    }
    turns.addLast(nowNanos + wait);
    return Optional.of(Duration.ofNanos(wait));
  }
}
