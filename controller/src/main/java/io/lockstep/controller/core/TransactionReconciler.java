package io.lockstep.controller.core;

import io.lockstep.api.log.Confirmation;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.proposal.ProposalValidation;
import io.lockstep.controller.core.rollout.RolloutUndo;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Moves a transaction through its phases. The transaction leaves a phase when all its proposals
 * have completed it, and enters the next when isolation allows.
 */
public final class TransactionReconciler {
  /** The most targets whose reasons a failure message lists. */
  private static final int REASONS_SHOWN = 20;

  private TransactionReconciler() {}

  /** The next step of a transaction, or nothing if it has to wait. */
  public static List<LogRecord> step(State state, long index) {
    Transaction transaction = state.transaction(index);
    if (transaction == null) {
      return List.of();
    }
    if (transaction.isFinished()) {
      return timeConfirmation(state, transaction);
    }
    return switch (transaction.state()) {
      case IN_PROGRESS -> leavePhase(state, transaction);
      case COMPLETE -> enterNextPhase(state, transaction);
      // Abort never waits for isolation.
      case FAILED, UNRECOGNIZED -> enter(transaction, Phase.ABORT);
    };
  }

  private static List<LogRecord> leavePhase(State state, Transaction transaction) {
    if (transaction.failed() > 0
        && transaction.undoesWave()
        && transaction.phase() == Phase.APPLY) {
      return RolloutUndo.refused(state, transaction);
    }
    // Validation waits for every target, so that all errors are reported together.
    if (transaction.failed() > 0
        && (transaction.waiting() == 0 || transaction.phase() == Phase.APPLY)) {
      return List.of(RecordFactory.failed(transaction, failure(transaction)));
    }
    if (transaction.waiting() > 0) {
      return List.of();
    }
    if (transaction.phase() == Phase.APPLY && Deadlines.isOverdue(state, transaction)) {
      return Deadlines.missed(state, transaction);
    }
    TransactionStatus status =
        switch (transaction.phase()) {
          case INITIALIZE, UNRECOGNIZED -> TransactionStatus.PENDING;
          case VALIDATE -> TransactionStatus.VALIDATED;
          case COMMIT -> TransactionStatus.COMMITTED;
          case APPLY -> TransactionStatus.APPLIED;
          case ABORT -> TransactionStatus.ABORTED;
        };
    return List.of(
        RecordFactory.moved(transaction, transaction.phase(), PhaseState.COMPLETE, status));
  }

  private static List<LogRecord> enterNextPhase(State state, Transaction transaction) {
    Phase next =
        switch (transaction.phase()) {
          case INITIALIZE -> Phase.VALIDATE;
          case VALIDATE -> Phase.COMMIT;
          default -> Phase.APPLY;
        };
    return isolatedBy(state, transaction, next) == 0 ? enter(transaction, next) : List.of();
  }

  private static List<LogRecord> enter(Transaction transaction, Phase phase) {
    return List.of(
        RecordFactory.moved(transaction, phase, PhaseState.IN_PROGRESS, transaction.status()));
  }

  /** An earlier serializable transaction that keeps this one out of a phase, or 0. */
  public static long isolatedBy(State state, Transaction transaction, Phase phase) {
    for (String name : transaction.targets()) {
      Target target = state.targetOf(transaction.index(), name);
      if (target == null) {
        continue;
      }
      for (long earlier : target.serializable().keys()) {
        if (earlier >= transaction.index()) {
          break;
        }
        if (!state.require(earlier).hasFinished(phase)) {
          return earlier;
        }
      }
    }
    return 0;
  }

  /** The timer of a change that needs confirmation starts when it is applied. */
  private static List<LogRecord> timeConfirmation(State state, Transaction transaction) {
    Confirmation confirmation = state.unconfirmed().get(transaction.index());
    if (confirmation == null || confirmation.getDeadline() != 0) {
      return List.of();
    }
    Confirmation timed =
        confirmation.toBuilder().setDeadline(state.time() + confirmation.getWithinMillis()).build();
    boolean applied = transaction.status() == TransactionStatus.APPLIED;
    return List.of(RecordFactory.confirmation(transaction.index(), applied ? timed : null));
  }

  private static Failure failure(Transaction transaction) {
    List<Failure> failures =
        transaction.proposals().values().stream()
            .filter(proposal -> proposal.getState() == PhaseState.FAILED)
            .map(StoredProposal::getFailure)
            .toList();
    String message =
        failures.stream()
            .limit(REASONS_SHOWN)
            .map(Failure::getMessage)
            .collect(Collectors.joining("\n"));
    int more = failures.size() - REASONS_SHOWN;
    String hint = "\n" + ProposalValidation.UNCHECKED_HINT;
    return RecordFactory.failure(
        failures.get(0).getCause(),
        message.replace(hint, "")
            + (more > 0 ? "\nand on " + more + " more targets" : "")
            + (message.contains(hint) ? hint : ""));
  }
}
