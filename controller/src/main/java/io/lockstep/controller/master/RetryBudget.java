package io.lockstep.controller.master;

import io.lockstep.controller.core.Work;
import io.lockstep.model.Durations;
import io.lockstep.southbound.WriteOutcome;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Limits the retries on a device that is reachable but keeps failing a Set. An unreachable device
 * is retried forever. Thread-safe.
 */
final class RetryBudget {
  /**
   * How many subjects are tracked. Few alternate on one target: a proposal, a restore, a
   * synchronization.
   */
  private static final int MOST_SUBJECTS = 8;

  /** The change that a Set is meant to make. It stays the same across terms and tasks. */
  private record Subject(long transaction, List<Long> merged, long owedRevision) {
    static Subject of(Work work) {
      return new Subject(work.transaction(), work.merged(), work.owedRevision());
    }
  }

  private final LongSupplier nanos;
  private final Map<Subject, CallCircuitBreaker> sets = new LinkedHashMap<>(2, 0.75f, true);
  private final CallCircuitBreaker reads;
  private Subject subject = new Subject(0, List.of(), 0);
  private @Nullable Long busySince;
  private @Nullable String lastTimeout;

  /** The reason, if the work's last Set on this connection got a transient (BUSY) error. */
  private @Nullable String lastBusyReason;

  RetryBudget(LongSupplier nanos) {
    this.nanos = nanos;
    this.reads = new CallCircuitBreaker(nanos);
  }

  /** The count of consecutive reads that broke the connection. */
  CallCircuitBreaker reads() {
    return reads;
  }

  /**
   * Counts an outcome, and turns BUSY into REFUSED once the device has been busy for too long.
   *
   * @param wrote whether a Set with operations may have reached the device
   */
  synchronized WriteOutcome count(WriteOutcome outcome, boolean wrote, Duration retryFor) {
    boolean timedOut = outcome.kind() == WriteOutcome.Kind.TIMED_OUT;
    if (wrote && (timedOut || outcome.kind() == WriteOutcome.Kind.DISCONNECTED)) {
      countUnanswered(outcome.reason());
      lastTimeout = timedOut ? outcome.reason() : null;
    }
    if (wrote) {
      lastBusyReason = outcome.kind() == WriteOutcome.Kind.BUSY ? outcome.reason() : null;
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

  /**
   * Counts the last Set as unanswered if it got UNAVAILABLE, which a crashing server may still
   * send.
   */
  synchronized void noteConnectionLost() {
    if (lastBusyReason != null) {
      countUnanswered("the connection was lost after a Set (" + lastBusyReason + ")");
      lastBusyReason = null;
    }
  }

  private void countUnanswered(String reason) {
    sets.computeIfAbsent(subject, fresh -> new CallCircuitBreaker(nanos)).add(reason);
    if (sets.size() > MOST_SUBJECTS) {
      sets.remove(sets.keySet().iterator().next());
    }
  }

  /**
   * A refusal to report instead of resending a Set that went unanswered too often, or else null.
   */
  synchronized @Nullable WriteOutcome exhausted() {
    return Optional.ofNullable(sets.get(subject))
        .flatMap(CallCircuitBreaker::suspension)
        .map(
            why ->
                new WriteOutcome(
                    WriteOutcome.Kind.REFUSED,
                    why + ", and no read showed that the Set took effect"))
        .orElse(null);
  }

  /** The reason, if the work's last Set timed out. */
  synchronized Optional<String> timeout() {
    return Optional.ofNullable(lastTimeout);
  }

  /** Called when different work begins. The time that the device has been busy keeps counting. */
  synchronized void begin(Work work) {
    subject = Subject.of(work);
    lastBusyReason = null;
    lastTimeout = null;
  }

  /**
   * Resets the count, since a later synchronization has the same subject and needs its own retries.
   */
  synchronized void noteSynchronized(Work work) {
    sets.remove(Subject.of(work));
  }

  /** Called when the target's settings change, since that may fix the failing calls. */
  synchronized void forgetUnanswered() {
    sets.clear();
    lastBusyReason = null;
    reads.clear();
  }

  /** Called when the device has accepted or refused the work, is down, or has nothing to do. */
  synchronized void reset() {
    busySince = null;
    lastTimeout = null;
  }
}
