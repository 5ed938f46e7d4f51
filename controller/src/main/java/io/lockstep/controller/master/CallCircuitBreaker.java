package io.lockstep.controller.master;

import java.time.Duration;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A circuit breaker for one call that times out or breaks the connection. Such a call may be
 * crashing the device's server, so after a few attempts it is suspended. The suspension doubles
 * with each further attempt. Thread-safe.
 */
final class CallCircuitBreaker {
  private static final int MOST_TRIES = 3;
  private static final Duration FIRST_SUSPENSION = Duration.ofMinutes(1);
  private static final int MOST_DOUBLINGS = 6;

  private final LongSupplier nanos;
  private int count;
  private String lastReason = "";

  /** Set at the first call that is held back, since the device may have been down until then. */
  private @Nullable Long suspendedSince;

  CallCircuitBreaker(LongSupplier nanos) {
    this.nanos = nanos;
  }

  synchronized void add(String reason) {
    count++;
    lastReason = reason;
    suspendedSince = null;
  }

  synchronized void clear() {
    count = 0;
  }

  /** Why the call is suspended, or empty if it may be made. */
  synchronized Optional<String> suspension() {
    if (count < MOST_TRIES) {
      return Optional.empty();
    }
    long now = nanos.getAsLong();
    if (suspendedSince == null) {
      suspendedSince = now;
    }
    long length = FIRST_SUSPENSION.toNanos() << Math.min(count - MOST_TRIES, MOST_DOUBLINGS);
    return now - suspendedSince < length
        ? Optional.of("%s, %d times".formatted(lastReason, count))
        : Optional.empty();
  }
}
