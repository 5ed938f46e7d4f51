package io.lockstep.controller.master;

import java.time.Duration;

/** Exponential backoff for the retries on one device. */
final class Backoff {
  static final Duration FIRST = Duration.ofMillis(50);

  /** The longest wait for a silent device, and so the time to notice that it is back. */
  static final Duration AFTER_SILENCE = Duration.ofSeconds(3);

  /** The longest wait before a report is resent, and so the time for it to reach a new leader. */
  static final Duration WITHOUT_LEADER = Duration.ofMillis(500);

  /** The longest wait before a refused configuration is sent again. */
  static final Duration AFTER_REFUSAL = Duration.ofSeconds(30);

  /** Jitter from 75 to 100, fixed per target, so that targets that failed together retry apart. */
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
