package io.lockstep.controller.master;

import io.lockstep.model.Durations;
import io.lockstep.southbound.WriteOutcome;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Ends the tries on a device that answers and still does not take a Set. One that cannot be reached
 * is waited for without end. Any thread may use it.
 */
final class RetryBudget {
  private static final int MOST_TIMEOUTS = 3;

  private final LongSupplier nanos;
  private @Nullable Long busySince;
  private int timeouts;
  private String lastTimeout = "";

  RetryBudget(LongSupplier nanos) {
    this.nanos = nanos;
  }

  /** A passing answer becomes a refusal once the device has given such answers for too long. */
  synchronized WriteOutcome judge(WriteOutcome outcome, boolean writes, Duration retryFor) {
    if (outcome.kind() == WriteOutcome.Kind.TIMED_OUT && writes) {
      timeouts++;
      lastTimeout = outcome.reason();
    }
    if (outcome.kind() != WriteOutcome.Kind.BUSY) {
      return outcome;
    }
    busySince = Objects.requireNonNullElse(busySince, nanos.getAsLong());
    return nanos.getAsLong() - busySince < retryFor.toNanos()
        ? outcome
        : new WriteOutcome(
            WriteOutcome.Kind.REFUSED,
            "after tries for %s (retry-for), %s"
                .formatted(Durations.format(retryFor), outcome.reason()));
  }

  /** The refusal that takes the place of a Set which has timed out too often, or else null. */
  synchronized @Nullable WriteOutcome exhausted() {
    return timeouts < MOST_TIMEOUTS
        ? null
        : new WriteOutcome(
            WriteOutcome.Kind.REFUSED,
            "%s, %d times, and no read showed that the Set took effect"
                .formatted(lastTimeout, timeouts));
  }

  /** Why the work's last Set was not answered, if one was not. */
  synchronized Optional<String> timeout() {
    return timeouts == 0 ? Optional.empty() : Optional.of(lastTimeout);
  }

  /** Other work begins. A device that has been busy all along gets no more time for that. */
  synchronized void forgetTimeouts() {
    timeouts = 0;
  }

  synchronized void reset() {
    busySince = null;
    timeouts = 0;
  }
}
