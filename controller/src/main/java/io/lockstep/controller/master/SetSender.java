package io.lockstep.controller.master;

import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.model.change.Operation;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.southbound.DeviceWrite;
import io.lockstep.southbound.WriteOutcome;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Sends the Sets of one piece of work in one term, and records whether any may have been sent. */
final class SetSender {
  private final MasterSession connection;
  private final RetryBudget budget;
  private final long epoch;
  private final long term;
  private final BooleanSupplier permitted;
  private volatile boolean tried;
  private volatile boolean mayHaveSent;

  SetSender(
      MasterSession connection,
      RetryBudget budget,
      long epoch,
      long term,
      BooleanSupplier permitted) {
    this.connection = connection;
    this.budget = budget;
    this.epoch = epoch;
    this.term = term;
    this.permitted = permitted;
  }

  boolean tried() {
    return tried;
  }

  boolean mayHaveSent() {
    return mayHaveSent;
  }

  /**
   * Sends the term once per session, so that a device with master arbitration rejects older terms.
   */
  CompletableFuture<WriteOutcome> announce() {
    return connection.announcedTerm == term
        ? CompletableFuture.completedFuture(WriteOutcome.ACCEPTED)
        : sendEmpty();
  }

  /**
   * A refusal counts as success: some devices refuse an empty Set, and the next Set carries the
   * term too.
   */
  CompletableFuture<WriteOutcome> sendEmpty() {
    return send(List.of(), null, null)
        .thenApply(
            outcome ->
                outcome.kind() == WriteOutcome.Kind.REFUSED ? WriteOutcome.ACCEPTED : outcome);
  }

  CompletableFuture<WriteOutcome> send(
      List<Operation> operations, @Nullable Commit commit, @Nullable Branch held) {
    WriteOutcome exhausted = operations.isEmpty() ? null : budget.exhausted();
    if (exhausted != null) {
      return CompletableFuture.completedFuture(exhausted);
    }
    tried = true;
    AtomicBoolean left = new AtomicBoolean();
    return connection
        .session
        .write(new DeviceWrite(epoch, term, operations, commit, held), () -> maySend(left))
        .thenApply(
            outcome ->
                budget.count(outcome, left.get() && !operations.isEmpty(), connection.retryFor))
        .thenApply(
            outcome -> {
              if (outcome.kind() == WriteOutcome.Kind.ACCEPTED
                  || (outcome.kind() == WriteOutcome.Kind.REFUSED && operations.isEmpty())) {
                connection.announcedTerm = term;
              }
              return outcome;
            });
  }

  private boolean maySend(AtomicBoolean left) {
    boolean may = permitted.getAsBoolean();
    if (may) {
      mayHaveSent = true;
      left.set(true);
    }
    return may;
  }
}
