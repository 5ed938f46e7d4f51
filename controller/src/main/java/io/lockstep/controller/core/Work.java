package io.lockstep.controller.core;

import io.lockstep.api.log.DeviceCommit;
import io.lockstep.api.log.Link;
import io.lockstep.api.log.Report.Task;
import io.lockstep.api.v1.Phase;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Resend;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a target's master has to send next.
 *
 * @param transaction the proposal that it carries, or the confirmed commit that it settles; or 0
 * @param owedRevision that of the restore that it carries, or 0
 * @param confirmWithinMillis for the device's own timer, or 0
 */
public record Work(
    Task task,
    long transaction,
    long owedRevision,
    long confirmWithinMillis,
    Supplier<List<Operation>> operations) {

  /** The first that applies: settle the device's commit, synchronize, restore, apply, probe. */
  public static Optional<Work> next(State state, Target target) {
    if (state.cluster().getPaused()) {
      return Optional.empty();
    }
    if (target.stored().getDeviceCommit().getTransaction() != 0) {
      return duringDeviceCommit(state, target);
    }
    Transaction due = due(state, target);
    if (target.link().getSync() != Link.Sync.DONE) {
      return Optional.of(synchronize(target, due));
    }
    if (!target.owed().isEmpty()) {
      return Optional.of(
          new Work(Task.RESTORE, 0, target.stored().getOwedRevision(), 0, () -> restore(target)));
    }
    if (due != null && !ConfigurationReconciler.passesConfirmationOn(due, target)) {
      return Optional.of(apply(target, due, 0));
    }
    return target.link().getSilence().isEmpty()
        ? Optional.empty()
        : Optional.of(bare(Task.PROBE, 0));
  }

  /** Whether the other is a new try of the same thing. */
  public boolean isSameAs(Work other) {
    return task == other.task
        && transaction == other.transaction
        && owedRevision == other.owedRevision;
  }

  private static @Nullable Transaction due(State state, Target target) {
    Transaction head = state.open().get(target.head());
    return head != null
            && head.phase() == Phase.APPLY
            && head.proposal(target.name()).getDispatched()
        ? head
        : null;
  }

  private static Work synchronize(Target target, @Nullable Transaction due) {
    if (target.spec().getPersistent()) {
      return bare(Task.SYNCHRONIZE, 0);
    }
    if (target.link().getSync() == Link.Sync.REFUSED && due != null) {
      return new Work(
          Task.SYNCHRONIZE,
          due.index(),
          0,
          0,
          () -> Resend.everything(target.through(due.index())));
    }
    // After a refusal the restore goes apart, in case it was what the device refused.
    if (target.link().getSync() == Link.Sync.REFUSED || target.owed().isEmpty()) {
      return new Work(Task.SYNCHRONIZE, 0, 0, 0, () -> Resend.everything(target.applied()));
    }
    return new Work(
        Task.SYNCHRONIZE,
        0,
        target.stored().getOwedRevision(),
        0,
        () -> Resend.everything(target.applied(), target.owed().keys(), target.wasRead()));
  }

  private static List<Operation> restore(Target target) {
    return Resend.paths(target.applied(), target.owed().keys(), target.wasRead());
  }

  /** While it times a commit, a device takes no other Set. */
  private static Optional<Work> duringDeviceCommit(State state, Target target) {
    DeviceCommit commit = target.stored().getDeviceCommit();
    long index = commit.getTransaction();
    Transaction transaction = state.transaction(index);
    if (transaction == null
        || transaction.isFailed()
        || transaction.stored().getRolledBackBy() != 0) {
      return Optional.of(bare(Task.CANCEL_COMMIT, index));
    }
    if (transaction.proposal(target.name()).getApplied() == 0) {
      // An earlier term may have started it, and a device starts no commit twice.
      return Optional.of(
          commit.getTerm() == target.term() && target.owed().isEmpty()
              ? apply(target, transaction, transaction.stored().getConfirmation().getWithinMillis())
              : bare(Task.CANCEL_COMMIT, index));
    }
    return transaction.stored().hasConfirmation()
        ? Optional.empty()
        : Optional.of(bare(Task.CONFIRM_COMMIT, index));
  }

  private static Work apply(Target target, Transaction transaction, long confirmWithinMillis) {
    return new Work(
        Task.APPLY,
        transaction.index(),
        0,
        confirmWithinMillis,
        () -> proposal(target, transaction));
  }

  private static List<Operation> proposal(Target target, Transaction transaction) {
    List<Operation> operations = transaction.operations(target.name());
    return transaction.proposal(target.name()).getDispatchedTerm() == target.term()
        ? operations
        : Resend.again(
            operations, target.applied(), target.through(transaction.index()), target.wasRead());
  }

  private static Work bare(Task task, long transaction) {
    return new Work(task, transaction, 0, 0, List::of);
  }
}
