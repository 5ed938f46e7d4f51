package io.lockstep.controller.core;

import io.lockstep.api.log.DeviceCommit;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.proposal.AbortRebase;
import io.lockstep.controller.core.proposal.PriorValues;
import io.lockstep.controller.core.proposal.ProposalGroup;
import io.lockstep.controller.core.proposal.ProposalValidation;
import io.lockstep.controller.core.state.SharedOperations;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Claims;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.PathSet;
import java.util.ArrayList;
import java.util.List;

/** Takes a proposal, which is one transaction's share for one target, through its current phase. */
public final class ProposalReconciler {
  private final ProposalValidation validation;

  public ProposalReconciler(ProposalValidation validation) {
    this.validation = validation;
  }

  /** The next step of a proposal, or nothing if it has to wait. */
  public List<LogRecord> step(State state, long index, String name) {
    Transaction transaction = state.open().get(index);
    if (transaction == null
        || transaction.state() != PhaseState.IN_PROGRESS
        || transaction.proposal(name).getState() != PhaseState.IN_PROGRESS) {
      return List.of();
    }
    Target target = state.targetOf(index, name);
    if (target == null) {
      return abortOnRemovedTarget(transaction, name);
    }
    return switch (transaction.phase()) {
      case INITIALIZE -> initialize(state, index, target);
      case VALIDATE -> validate(state, transaction, target);
      case COMMIT -> commit(transaction, target);
      case APPLY -> apply(state, transaction, target);
      case ABORT, UNRECOGNIZED -> abort(state, transaction, target);
    };
  }

  /** Waits for every earlier transaction's Initialize. */
  private static List<LogRecord> initialize(State state, long index, Target target) {
    Transaction earlier = state.open().get(index - 1);
    if (earlier != null && !earlier.hasFinished(Phase.INITIALIZE)) {
      return List.of();
    }
    return List.of(
        RecordFactory.proposal(
            index, target.name(), step -> step.setLinkedAfter(target.stored().getLatest())));
  }

  /** Waits for the previous proposal on the target to commit or abort. */
  private List<LogRecord> validate(State state, Transaction transaction, Target target) {
    String name = target.name();
    Transaction previous = state.open().get(transaction.proposal(name).getPrevious());
    if (previous != null && !previous.hasFinished(Phase.COMMIT)) {
      return List.of();
    }
    return List.of(
        SharedOperations.omitRepeat(
            state, transaction, validation.step(state, transaction, target)));
  }

  /**
   * If the device is timing the change that this proposal rolls back, it may undo the change
   * without a Set. So such a rollback counts as dispatched at once.
   */
  private static List<LogRecord> commit(Transaction transaction, Target target) {
    long index = transaction.index();
    LogRecord committed =
        RecordFactory.proposal(index, target.name(), step -> step.setCommitted(true));
    boolean undoesTimed =
        transaction.type() == TransactionType.ROLLBACK
            && transaction.stored().getRefersTo()
                == target.stored().getDeviceCommit().getTransaction();
    return undoesTimed
        ? List.of(
            committed,
            RecordFactory.proposal(index, target.name(), step -> step.setDispatched(true)))
        : List.of(committed);
  }

  /**
   * Waits until the previous proposal has finished, the target is synchronized, and the values to
   * be overwritten are known. Then dispatches the proposal and those that share its Set. The
   * master's report completes the phase.
   */
  private static List<LogRecord> apply(State state, Transaction transaction, Target target) {
    long index = transaction.index();
    if (target.head() != index) {
      return List.of();
    }
    if (transaction.sendsNothing() || changesOnlyOwnership(transaction, target)) {
      return List.of(RecordFactory.proposal(index, target.name(), step -> step.setApplied(true)));
    }
    if (!ConfigurationReconciler.takesProposals(state, target)) {
      return List.of();
    }
    if (transaction.proposal(target.name()).getDispatched()) {
      return dispatch(ProposalGroup.alone(target, transaction));
    }
    ProposalGroup group = ProposalGroup.toDispatch(state, target, transaction);
    return PriorValues.areNeeded(state, group) ? List.of() : dispatch(group);
  }

  /** Such a proposal needs no device, so it waits for none. */
  private static boolean changesOnlyOwnership(Transaction transaction, Target target) {
    long index = transaction.index();
    return transaction.stored().hasIntents()
        && !transaction.proposal(target.name()).getDispatched()
        && Claims.areEqual(target.through(index - 1).root(), target.through(index).root())
        && Footprint.between(target.through(index - 1), target.through(index), PathSet.EMPTY)
            .isEmpty()
        && transaction.operations(target.name()).stream().noneMatch(Operation::reachesDevice);
  }

  /** Lets the master send the proposals. */
  static List<LogRecord> dispatch(ProposalGroup group) {
    Target target = group.target();
    List<LogRecord> records = new ArrayList<>(1);
    for (Transaction member : group.members()) {
      if (!member.proposal(target.name()).getDispatched()) {
        records.add(
            RecordFactory.proposal(
                member.index(), target.name(), step -> step.setDispatched(true)));
      }
    }
    if (ConfigurationReconciler.passesConfirmationOn(group.head(), target)) {
      DeviceCommit commit =
          DeviceCommit.newBuilder()
              .setTransaction(group.head().index())
              .setTerm(target.term())
              .build();
      records.add(RecordFactory.target(target.name(), change -> change.setDeviceCommit(commit)));
    }
    return records;
  }

  /** Withdraws the proposal, and then waits for the device to be restored if it is reachable. */
  private List<LogRecord> abort(State state, Transaction transaction, Target target) {
    long index = transaction.index();
    StoredProposal proposal = transaction.proposal(target.name());
    if (proposal.getStanding() && !proposal.getKept()) {
      return AbortRebase.withdraw(validation, state, target, transaction);
    }
    if (target.stored().getOwedTransactionsList().contains(index)
        && ConfigurationReconciler.isReachable(state, target)) {
      return List.of();
    }
    return List.of(RecordFactory.proposal(index, target.name(), step -> step.setAborted(true)));
  }

  /**
   * Removing a target fails its pending transactions, so only Abort and the undo of a rollout's
   * wave can find the target missing.
   */
  private static List<LogRecord> abortOnRemovedTarget(Transaction transaction, String name) {
    long index = transaction.index();
    LogRecord aborted = RecordFactory.proposal(index, name, step -> step.setAborted(true));
    if (transaction.undoesWave()) {
      String warning = "the target was removed before its device took the undo";
      return List.of(
          RecordFactory.proposal(index, name, step -> step.setWarning(warning)), aborted);
    }
    if (!transaction.proposal(name).getDispatched()) {
      return List.of(aborted);
    }
    return List.of(
        RecordFactory.proposal(index, name, step -> step.setLeftOver("the target was removed")),
        aborted);
  }
}
