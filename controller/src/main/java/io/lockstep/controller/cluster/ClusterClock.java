package io.lockstep.controller.cluster;

import io.lockstep.controller.core.state.State;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * The cluster's clock, on which all deadlines run: the time of a log entry, plus the time that this
 * node's monotonic clock has counted since. An entry arrives after it was decided, so the clock can
 * fall behind but not run ahead. It is not the time of day; see {@link State#timeOfDay}.
 * Thread-safe.
 */
public final class ClusterClock implements InstantSource {
  private record Reading(long time, long nanos) {}

  private final LongSupplier nanos;
  private volatile Reading last;

  ClusterClock(LongSupplier nanos, long time) {
    this.nanos = nanos;
    this.last = new Reading(time, nanos.getAsLong());
  }

  void set(long time) {
    last = new Reading(time, nanos.getAsLong());
  }

  @Override
  public long millis() {
    Reading reading = last;
    return reading.time + TimeUnit.NANOSECONDS.toMillis(nanos.getAsLong() - reading.nanos);
  }

  @Override
  public Instant instant() {
    return Instant.ofEpochMilli(millis());
  }
}
