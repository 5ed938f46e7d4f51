package io.lockstep.controller.security.authorization;

import java.time.Duration;
import java.util.function.LongSupplier;

/** A rate limiter that allows a burst, and then one token per interval. Thread-safe. */
public final class TokenBucket {
  private final long interval;
  private final long depth;
  private final LongSupplier nanos;

  /** The time at which the bucket will be full again. */
  private long fullAt;

  public TokenBucket(int burst, Duration interval, LongSupplier nanos) {
    this.interval = interval.toNanos();
    this.depth = burst * this.interval;
    this.nanos = nanos;
    this.fullAt = nanos.getAsLong();
  }

  public synchronized boolean isSpent() {
    return fullAt + interval - nanos.getAsLong() > depth;
  }

  public synchronized boolean take() {
    if (isSpent()) {
      return false;
    }
    long now = nanos.getAsLong();
    fullAt = (fullAt - now > 0 ? fullAt : now) + interval;
    return true;
  }

  public synchronized void giveBack() {
    fullAt -= interval;
  }
}
