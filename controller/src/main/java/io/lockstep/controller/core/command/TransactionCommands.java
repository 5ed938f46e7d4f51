package io.lockstep.controller.core.command;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Confirmation;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.log.StoredTransaction;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.Deadlines;
import io.lockstep.controller.core.ReconcileLoop;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.intent.IntentAdmission;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.retention.MemoryAdmission;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.retention.UserShare;
import io.lockstep.controller.core.state.SharedOperations;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import java.util.ArrayList;
import java.util.List;

/**
 * The commands that start, cancel and confirm transactions. Each returns its transaction's index.
 */
final class TransactionCommands {
  private final StateLimits limits;

  TransactionCommands(StateLimits limits) {
    this.limits = limits;
  }

  long submit(ReconcileLoop loop, Command command) throws Refused {
    State state = loop.state();
    Command.Submit submit = command.getSubmit();
    List<Command.Share> shares = submit.getSharesList();
    boolean rollback = submit.getType() == TransactionType.ROLLBACK;
    if (rollback) {
      Transaction change = RollbackRules.change(state, submit.getRefersTo());
      if (!change.isFinished()) {
        return cancel(loop, change.index(), command.getUser());
      }
      if (submit.getRollout() != 0) {
        // A wave's undo meets no limit, and the rollout's reservations have kept conflicts away.
        return takeBack(loop, command, RollbackRules.remainingShares(state, change), 0);
      }
      RolloutRules.requireMayRollBack(state, change);
      shares = RollbackRules.shares(state, change, submit.getSelective());
    }
    if (!hasRoomFor(state, command.getUser())) {
      throw Refused.limit(
          "the limit of " + limits.unfinished() + " unfinished transactions is reached");
    }
    IntentAdmission.requireCurrent(state, submit);
    for (Command.Share share : shares) {
      admit(state, submit, share);
    }
    MemoryAdmission.require(state, limits, shares, rollback);
    String id = submit.getConfirmation().getId();
    if (!id.isEmpty() && Lookup.findUnconfirmed(state, id) != 0) {
      throw Refused.precondition("the commit '" + id + "' is still waiting for confirmation");
    }
    long deadline = Deadlines.of(state, limits, submit);
    if (rollback) {
      return takeBack(loop, command, shares, deadline);
    }
    ReconcileLoop.Mark mark = loop.mark();
    long index = start(loop, command, shares, deadline);
    // A restore is an undo, and a migration only adapts values that are there already.
    if (submit.getType() != TransactionType.RESTORE && !submit.getMigrates()) {
      Growth.refuseIfTooLarge(loop, mark);
    }
    return index;
  }

  /** Starts a rollback, whose change then no longer awaits confirmation. */
  private static long takeBack(
      ReconcileLoop loop, Command command, List<Command.Share> shares, long deadline) {
    long change = command.getSubmit().getRefersTo();
    if (loop.state().unconfirmed().contains(change)) {
      loop.settle(List.of(RecordFactory.confirmation(change, null)));
    }
    return start(loop, command, shares, deadline);
  }

  private static long start(
      ReconcileLoop loop, Command command, List<Command.Share> shares, long deadline) {
    Command.Submit submit = command.getSubmit();
    long index = loop.state().lastTransaction() + 1;
    StoredTransaction.Builder transaction =
        StoredTransaction.newBuilder()
            .setIndex(index)
            .setType(submit.getType())
            .setIsolation(submit.getIsolation())
            .setUser(command.getUser())
            .setComment(submit.getComment())
            .setAccepts(submit.getAccepts())
            .setApplyDeadline(deadline)
            .setUnchecked(submit.getUnchecked())
            .setMigrates(submit.getMigrates())
            .setRefersTo(submit.getRefersTo())
            .setRollout(submit.getRollout())
            .setCreated(loop.state().time())
            .setKey(command.getIdempotency().getKey());
    IntentAdmission.describe(loop.state(), submit, transaction);
    if (submit.hasConfirmation()) {
      transaction.setConfirmation(submit.getConfirmation());
    }
    List<StoredProposal> proposals = new ArrayList<>(shares.size());
    List<LogRecord> records = new ArrayList<>(1);
    for (Command.Share share : shares) {
      if (!share.getFoundOperations().isEmpty()) {
        LogRecord.Found.Builder found =
            LogRecord.Found.newBuilder().setIndex(index).setOperations(share.getFoundOperations());
        records.add(RecordFactory.target(share.getTarget(), change -> change.setFound(found)));
      }
      proposals.add(
          StoredProposal.newBuilder()
              .setTarget(share.getTarget())
              .setWritablePaths(
                  CommandRights.writablePaths(loop.state(), command, share.getTarget()))
              .setDiffDigest(share.getDiffDigest())
              .setRequestedOperations(share.getOperations())
              .build());
    }
    LogRecord.Submitted.Builder submitted =
        LogRecord.Submitted.newBuilder()
            .setTransaction(transaction)
            .addAllProposals(SharedOperations.omitRepeats(loop.state(), proposals));
    records.add(LogRecord.newBuilder().setSubmitted(submitted).build());
    loop.settle(records);
    return index;
  }

  private boolean hasRoomFor(State state, String user) {
    List<Transaction> open = state.open().values();
    return UserShare.admits(
        limits.unfinished(),
        open.size(),
        1,
        () ->
            open.stream()
                .filter(each -> each.stored().getUser().equals(user))
                .limit(UserShare.reserve(limits.unfinished()))
                .count());
  }

  private void admit(State state, Command.Submit submit, Command.Share share) throws Refused {
    Target target = Lookup.target(state, share.getTarget());
    String name = target.name();
    if (!share.getModel().equals(target.spec().getModel())
        // The format decides how keys are spelled. A rollback carries no operations, so it is
        // exempt.
        || (Math.max(1, share.getFormat()) != state.format()
            && submit.getType() != TransactionType.ROLLBACK)
        || (share.hasRevision() && share.getRevision() != target.stored().getRevision())) {
      throw new Refused(
          Result.Refusal.ABORTED,
          name + ": it changed while the request was worked out; try again");
    }
    if (submit.getType() == TransactionType.IMPORT && !submit.getMigrates() && !target.isIdle()) {
      throw Refused.precondition(name + ": it cannot be imported while changes to it are pending");
    }
    // On resume the device is synchronized before its queue, which would undo the accepted values.
    if (submit.getAccepts() && state.cluster().getPaused() && !target.isIdle()) {
      throw Refused.precondition(
          name + ": its drift cannot be accepted while changes to it are pending");
    }
    if (submit.hasIfIndex()
        && Long.compareUnsigned(target.committedIndex(), submit.getIfIndex()) > 0) {
      throw Refused.precondition(
          "%s: it has changed since transaction %d, last by %d"
              .formatted(name, submit.getIfIndex(), target.committedIndex()));
    }
    RolloutRules.requireDeviceFree(state, submit, target);
    for (long index : state.unconfirmed().keys()) {
      boolean ownRollback =
          submit.getType() == TransactionType.ROLLBACK && submit.getRefersTo() == index;
      if (!ownRollback
          && state.require(index).stored().getRollout() == 0
          && state.require(index).proposals().contains(name)
          && state.targetOf(index, name) != null) {
        throw Refused.precondition(
            "%s: transaction %d awaits confirmation; confirm it or roll it back first"
                .formatted(name, index));
      }
    }
    if (target.queue().size() >= limits.queuedPerTarget()) {
      throw Refused.limit(
          "%s: the limit of %d queued transactions per target is reached; the first is %d"
              .formatted(name, limits.queuedPerTarget(), target.head()));
    }
    if (target.window().size() >= limits.windowPerTarget()) {
      throw Refused.limit(
          "%s: the limit of %d transactions behind an unfinished one is reached; let transaction %d finish, or cancel it"
              .formatted(name, limits.windowPerTarget(), target.window().keys().get(0)));
    }
  }

  static long cancel(ReconcileLoop loop, long index, String user) throws Refused {
    Transaction transaction = Lookup.transaction(loop.state(), index);
    if (transaction.status() == TransactionStatus.APPLIED) {
      throw Refused.precondition(
          "transaction " + index + " is applied already; roll it back instead");
    }
    RolloutRules.requireMayCancel(transaction);
    if (!transaction.isFailed()) {
      String message = user.isEmpty() ? "it was cancelled" : "it was cancelled by " + user;
      loop.settle(
          List.of(
              RecordFactory.failed(
                  transaction, RecordFactory.failure(Failure.Cause.CANCELLED, message))));
    }
    return index;
  }

  long settle(ReconcileLoop loop, Command command) throws Refused {
    State state = loop.state();
    Command.Settle settle = command.getSettle();
    long index =
        settle.getId().isEmpty() ? settle.getIndex() : Lookup.unconfirmed(state, settle.getId());
    Transaction transaction = Lookup.transaction(state, index);
    RolloutRules.requireMayConfirm(state, transaction);
    Confirmation confirmation = state.unconfirmed().get(index);
    if (confirmation == null) {
      long rollback = transaction.stored().getRolledBackBy();
      throw Refused.precondition(
          "transaction "
              + index
              + (rollback == 0
                  ? " is not waiting for confirmation"
                  : " was rolled back by " + rollback));
    }
    if (settle.getAction() == Command.Settle.Action.ROLL_BACK) {
      return submit(loop, rollback(command.toBuilder(), index, "its commit was cancelled"));
    }
    if (!transaction.isFinished()) {
      throw Refused.precondition("transaction " + index + " is not applied everywhere yet");
    }
    Confirmation longer =
        confirmation.toBuilder()
            .setWithinMillis(settle.getWithinMillis())
            .setDeadline(state.time() + settle.getWithinMillis())
            .setRenewals(
                state.format() < FormatLevel.DEADLINES ? 0 : confirmation.getRenewals() + 1)
            .build();
    boolean confirmed = settle.getAction() == Command.Settle.Action.CONFIRM;
    loop.settle(List.of(RecordFactory.confirmation(index, confirmed ? null : longer)));
    return index;
  }

  /**
   * Rolls back changes whose confirmation is overdue. No limit applies, and no conflict is
   * possible, because their targets accepted no other change meanwhile.
   */
  void rollBackUnconfirmed(ReconcileLoop loop) {
    for (long index : loop.state().unconfirmed().keys()) {
      State state = loop.state();
      long deadline = state.unconfirmed().require(index).getDeadline();
      if (deadline != 0 && deadline <= state.time() && !state.cluster().getPaused()) {
        loop.settle(List.of(RecordFactory.confirmation(index, null)));
        List<Command.Share> shares = RollbackRules.remainingShares(state, state.require(index));
        if (!shares.isEmpty()) {
          start(
              loop,
              rollback(Command.newBuilder(), index, "it was not confirmed in time"),
              shares,
              0);
        }
      }
    }
  }

  private static Command rollback(Command.Builder command, long index, String comment) {
    return command
        .setSubmit(
            Command.Submit.newBuilder()
                .setType(TransactionType.ROLLBACK)
                .setRefersTo(index)
                .setComment(comment))
        .build();
  }
}
