package io.lockstep.controller.core.state;

import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.log.StoredTransaction;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.model.change.Config;
import io.lockstep.model.tree.SortedTree;

/** Replays the records about transactions and proposals, and updates their targets to match. */
final class TransactionReplay {
  private final StateBuilder builder;

  TransactionReplay(StateBuilder builder) {
    this.builder = builder;
  }

  void submitted(LogRecord.Submitted submitted) {
    Transaction transaction =
        Transaction.of(submitted.getTransaction(), submitted.getProposalsList());
    builder.lastTransaction = transaction.index();
    builder.put(transaction);
    builder.events =
        builder.events.with(builder.timeOfDay(), transaction.index(), transaction.status());
    noteRollback(transaction, transaction.index());
  }

  void confirmation(LogRecord.ConfirmationChanged change) {
    builder.put(
        builder
            .transaction(change.getIndex())
            .with(
                stored ->
                    change.hasConfirmation()
                        ? stored.setConfirmation(change.getConfirmation())
                        : stored.clearConfirmation()));
  }

  void moved(LogRecord.TransactionMoved move) {
    Transaction before = builder.open.require(move.getIndex());
    Transaction after = before.with(stored -> stamp(stored, move));
    if (after.phase() != before.phase()) {
      after = enterPhase(after);
    }
    builder.put(after);
    if (after.status() != before.status()) {
      builder.events = builder.events.with(builder.timeOfDay(), after.index(), after.status());
    }
    if (after.isFinished()) {
      for (String name : after.targets()) {
        builder.update(
            after.index(), name, target -> settle(target.withSerializable(move.getIndex(), false)));
      }
    }
  }

  private StoredTransaction.Builder stamp(
      StoredTransaction.Builder stored, LogRecord.TransactionMoved move) {
    boolean entering = move.getState() == PhaseState.IN_PROGRESS;
    if (entering && move.getPhase() == Phase.APPLY) {
      stored.setApplyStarted(builder.time);
    } else if (entering && move.getPhase() == Phase.ABORT) {
      stored.setAbortStarted(builder.time);
    } else if (move.getStatus() == TransactionStatus.APPLIED
        || move.getStatus() == TransactionStatus.ABORTED) {
      stored.setFinished(builder.time);
    }
    if (move.hasFailure()) {
      stored.setFailure(move.getFailure());
    }
    return stored.setPhase(move.getPhase()).setState(move.getState()).setStatus(move.getStatus());
  }

  private Transaction enterPhase(Transaction transaction) {
    if (transaction.phase() == Phase.ABORT) {
      for (String name : transaction.targets()) {
        builder.update(
            transaction.index(), name, target -> target.withQueued(transaction.index(), true));
      }
      noteRollback(transaction, 0);
    }
    return transaction.withProposalsInItsPhase();
  }

  private void noteRollback(Transaction transaction, long rolledBackBy) {
    if (transaction.type() == TransactionType.ROLLBACK) {
      Transaction change = builder.history.get(transaction.stored().getRefersTo());
      if (change != null) {
        builder.put(change.with(stored -> stored.setRolledBackBy(rolledBackBy)));
      }
    }
  }

  /** Moves the finished proposals at the front of the window into the settled configuration. */
  private Target settle(Target target) {
    Target result = target;
    while (!result.window().isEmpty() && !builder.open.contains(result.window().keys().get(0))) {
      Long first = result.window().keys().get(0);
      result =
          result
              .withWindow(result.window().require(first), result.window().remove(first))
              .with(stored -> stored.setSettledIndex(first));
    }
    return result;
  }

  void moved(LogRecord.ProposalMoved move) {
    long index = move.getIndex();
    String name = move.getTarget();
    Transaction transaction = builder.transaction(index);
    StoredProposal.Builder proposal = transaction.proposal(name).toBuilder();
    switch (move.getStepCase()) {
      case LINKED_AFTER -> {
        proposal.setPrevious(move.getLinkedAfter()).setState(PhaseState.COMPLETE);
        builder.update(index, name, target -> link(target, transaction));
      }
      case VALIDATED ->
          applyVerdict(proposal, SharedOperations.verdict(transaction, move))
              .setState(PhaseState.COMPLETE);
      case COMMITTED -> {
        proposal.setStanding(true).setState(PhaseState.COMPLETE);
        builder.update(
            index, name, target -> builder.announce(target, commit(target, transaction), index));
      }
      case DISPATCHED ->
          proposal.setDispatched(true).setDispatchedTerm(builder.targets.require(name).term());
      case APPLIED -> {
        Target target = builder.targets.require(name);
        proposal
            .setApplied(builder.time)
            .setAppliedTerm(target.term())
            .setState(PhaseState.COMPLETE);
        builder.put(
            target
                .withQueued(index, false)
                .with(
                    stored ->
                        stored
                            .setAppliedIndex(index)
                            .setAppliedTerm(target.term())
                            .setRestoreRefusal(target.activeRestoreRefusal())));
      }
      case FAILED -> proposal.setFailure(move.getFailed()).setState(PhaseState.FAILED);
      case WITHDRAWN -> {
        proposal.setStanding(false);
        withdraw(builder.targets.require(name), index, move.getWithdrawn());
      }
      case OBSERVED ->
          proposal
              .setObservedAll(move.getObserved().getAll())
              .setMisfitOperations(move.getObserved().getMisfitOperations());
      case WARNING -> proposal.addWarnings(move.getWarning());
      case KEPT -> proposal.setKept(true);
      case ABORTED -> {
        proposal.setAborted(builder.time).setState(PhaseState.COMPLETE);
        builder.update(index, name, target -> target.withQueued(index, false));
      }
      case LEFT_OVER -> {
        Failure.Leftover leftover =
            Failure.Leftover.newBuilder().setTarget(name).setReason(move.getLeftOver()).build();
        builder.put(
            transaction.with(
                stored ->
                    stored.setFailure(stored.getFailure().toBuilder().addLeftovers(leftover))));
        return;
      }
      case STEP_NOT_SET -> throw Replay.unknownRecord();
    }
    builder.put(transaction.with(proposal.build()));
  }

  private static Target link(Target target, Transaction transaction) {
    long index = transaction.index();
    return target
        .withQueued(index, true)
        .withSerializable(index, transaction.isSerializable())
        .with(stored -> stored.setLatest(index));
  }

  static StoredProposal.Builder applyVerdict(
      StoredProposal.Builder proposal, LogRecord.Verdict verdict) {
    proposal.setInverseOperations(verdict.getInverseOperations());
    if (verdict.hasRequestedOperations()) {
      proposal.setRequestedOperations(verdict.getRequestedOperations());
    }
    return verdict.hasEffectiveOperations()
        ? proposal.setEffectiveOperations(verdict.getEffectiveOperations())
        : proposal.clearEffectiveOperations();
  }

  private static Target commit(Target target, Transaction transaction) {
    long index = transaction.index();
    Config before = target.committed();
    Config after = before.apply(transaction.operations(target.name())).packed(before);
    boolean firstImport =
        transaction.type() == TransactionType.IMPORT
            && !transaction.stored().getMigrates()
            && !target.wasImported();
    return target
        .withWindow(target.settled(), target.window().put(index, after))
        .with(
            stored ->
                stored
                    .setRevision(stored.getRevision() + 1)
                    .setCommittedTerm(target.term())
                    .setFirstImport(firstImport ? index : stored.getFirstImport()));
  }

  private void withdraw(Target target, long index, LogRecord.Withdrawn withdrawn) {
    String name = target.name();
    SortedTree<Long, Config> window = target.window().remove(index);
    for (long doomed : withdrawn.getDoomedList()) {
      window = window.remove(doomed);
      builder.updateProposal(doomed, name, proposal -> proposal.setStanding(false));
    }
    builder.setVerdicts(name, withdrawn.getRebasedMap());
    Target rebased =
        builder.recomputeWindow(
            target.withWindowProposals(window), index, target.through(index - 1));
    builder.put(
        builder
            .announce(target, rebased, index)
            .with(
                stored ->
                    stored
                        .setRevision(stored.getRevision() + 1)
                        .setAppliedIndex(rebased.indexThrough(stored.getAppliedIndex()))));
  }
}
