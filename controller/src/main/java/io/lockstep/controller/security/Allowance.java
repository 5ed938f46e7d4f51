package io.lockstep.controller.security;

import java.time.Duration;
import java.util.function.LongSupplier;

/** A token bucket: so many at once, and then one for each interval. Any thread may use it. */
final class Allowance {
  private final long interval;
  private final long depth;
  private final LongSupplier nanos;

  /** When all that was taken will have been earned back. */
  private long fullAt;

  Allowance(int burst, Duration interval, LongSupplier nanos) {
    this.interval = interval.toNanos();
    this.depth = burst * this.interval;
    this.nanos = nanos;
    this.fullAt = nanos.getAsLong();
  }

  synchronized boolean isSpent() {
    return fullAt + interval - nanos.getAsLong() > depth;
  }

  synchronized boolean take() {
    if (isSpent()) {
      return false;
    }
    long now = nanos.getAsLong();
    fullAt = (fullAt - now > 0 ? fullAt : now) + interval;
    return true;
  }

  synchronized void giveBack() {
    fullAt -= interval;
  }
}
