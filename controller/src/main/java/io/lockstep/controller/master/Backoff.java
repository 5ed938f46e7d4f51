package io.lockstep.controller.master;

import java.time.Duration;

/** The growing waits between the tries on one device. */
final class Backoff {
  static final Duration FIRST = Duration.ofMillis(50);

  /** A device that comes back is found within this time. */
  static final Duration AFTER_SILENCE = Duration.ofSeconds(3);

  /** A report reaches a new leader within this time. */
  static final Duration WITHOUT_LEADER = Duration.ofMillis(500);

  /** A device that refuses its configuration is not pestered with it. */
  static final Duration AFTER_REFUSAL = Duration.ofSeconds(30);

  /** Up to a quarter less, fixed per target, so that a fleet that failed together spreads out. */
  private final int percent;

  private Duration next = FIRST;

  Backoff(String target) {
    this.percent = 75 + Math.floorMod(target.hashCode() * 31, 26);
  }

  Duration next(Duration most) {
    Duration wait = next.compareTo(most) < 0 ? next : most;
    next = wait.multipliedBy(2);
    return wait.multipliedBy(percent).dividedBy(100);
  }

  void reset() {
    next = FIRST;
  }
}
