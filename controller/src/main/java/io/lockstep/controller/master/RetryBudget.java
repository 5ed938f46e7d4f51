package io.lockstep.controller.master;

import io.lockstep.controller.core.Work;
import io.lockstep.model.Durations;
import io.lockstep.southbound.WriteOutcome;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Ends the tries on a device that answers and still does not take a Set. One that cannot be reached
 * is waited for without end. Any thread may use it.
 */
final class RetryBudget {
  /**
   * Only a few pieces of work take turns on one target: a proposal, a restore, a synchronization.
   */
  private static final int MOST_SUBJECTS = 8;

  /** What some Sets are to bring about. It outlasts terms, and the tasks that carry it. */
  private record Subject(long transaction, long owedRevision) {
    static Subject of(Work work) {
      return new Subject(work.transaction(), work.owedRevision());
    }
  }

  private final LongSupplier nanos;
  private final Map<Subject, UnansweredCalls> sets = new LinkedHashMap<>(2, 0.75f, true);
  private final UnansweredCalls reads;
  private Subject subject = new Subject(0, 0);
  private @Nullable Long busySince;
  private @Nullable String lastTimeout;

  /** The answer to the work's last Set on this connection, if that was a passing one. */
  private @Nullable String lastPassing;

  RetryBudget(LongSupplier nanos) {
    this.nanos = nanos;
    this.reads = new UnansweredCalls(nanos);
  }

  /** The reads in a row that broke the connection. */
  UnansweredCalls reads() {
    return reads;
  }

  /**
   * A passing answer becomes a refusal once the device has given such answers for too long.
   *
   * @param wrote whether a Set with operations may have reached the device
   */
  synchronized WriteOutcome judge(WriteOutcome outcome, boolean wrote, Duration retryFor) {
    boolean timedOut = outcome.kind() == WriteOutcome.Kind.TIMED_OUT;
    if (wrote && (timedOut || outcome.kind() == WriteOutcome.Kind.DISCONNECTED)) {
      countUnanswered(outcome.reason());
      lastTimeout = timedOut ? outcome.reason() : null;
    }
    if (wrote) {
      lastPassing = outcome.kind() == WriteOutcome.Kind.BUSY ? outcome.reason() : null;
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

  /** A server that a Set brings down may still answer that Set, with UNAVAILABLE. */
  synchronized void noteConnectionLost() {
    if (lastPassing != null) {
      countUnanswered("the connection was lost after a Set (" + lastPassing + ")");
      lastPassing = null;
    }
  }

  private void countUnanswered(String reason) {
    sets.computeIfAbsent(subject, fresh -> new UnansweredCalls(nanos)).add(reason);
    if (sets.size() > MOST_SUBJECTS) {
      sets.remove(sets.keySet().iterator().next());
    }
  }

  /** The refusal that takes the place of a Set which went unanswered too often, or else null. */
  synchronized @Nullable WriteOutcome exhausted() {
    return Optional.ofNullable(sets.get(subject))
        .flatMap(UnansweredCalls::suspension)
        .map(
            why ->
                new WriteOutcome(
                    WriteOutcome.Kind.REFUSED,
                    why + ", and no read showed that the Set took effect"))
        .orElse(null);
  }

  /** Why the work's last Set was not answered in time, if it was not. */
  synchronized Optional<String> timeout() {
    return Optional.ofNullable(lastTimeout);
  }

  /** Other work begins. A device that has been busy all along gets no more time for that. */
  synchronized void begin(Work work) {
    subject = Subject.of(work);
    lastPassing = null;
    lastTimeout = null;
  }

  /** A later synchronization has the same subject, and gets tries of its own. */
  synchronized void noteSynchronized(Work work) {
    sets.remove(Subject.of(work));
  }

  /** The target has other settings, which may be all that its calls lacked. */
  synchronized void forgetUnanswered() {
    sets.clear();
    lastPassing = null;
    reads.clear();
  }

  /** The device has answered for good, is down, or has nothing to do. */
  synchronized void reset() {
    busySince = null;
    lastTimeout = null;
  }
}
