package io.lockstep.controller.security.authorization;

import java.time.Duration;
import java.util.function.LongSupplier;

/** A token bucket: so many at once, and then one for each interval. Any thread may use it. */
public final class TokenBucket {
  private final long interval;
  private final long depth;
  private final LongSupplier nanos;

  /** When all that was taken will have been earned back. */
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
