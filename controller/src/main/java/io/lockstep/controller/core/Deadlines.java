package io.lockstep.controller.core;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import java.util.ArrayList;
import java.util.List;

/** Aborts the transactions that are not applied on all their devices in time. */
public final class Deadlines {
  private static final int TARGETS_SHOWN = 20;

  private Deadlines() {}

  /** The deadline of a new transaction, or 0. */
  public static long of(State state, StateLimits limits, Command.Submit submit) {
    long millis =
        submit.hasApplyWithinMillis()
            ? submit.getApplyWithinMillis()
            : limits.applyWithin().toMillis();
    // The rollback of an unconfirmed change must not fail on the default deadline.
    boolean takesBack =
        submit.getType() == TransactionType.ROLLBACK
            && state.unconfirmed().contains(submit.getRefersTo())
            && !submit.hasApplyWithinMillis();
    return millis == 0 || takesBack || state.format() < FormatLevel.DEADLINES
        ? 0
        : state.time() + millis;
  }

  public static void expire(ReconcileLoop loop) {
    if (loop.state().cluster().getPaused() || loop.state().format() < FormatLevel.DEADLINES) {
      return;
    }
    // All fail in one step, so that each target withdraws them in one pass.
    List<LogRecord> failures = new ArrayList<>();
    for (Transaction transaction : loop.state().open().values()) {
      if (!transaction.isFailed()) {
        failures.addAll(check(loop.state(), transaction));
      }
    }
    loop.settle(failures);
  }

  private static List<LogRecord> check(State state, Transaction transaction) {
    if (isOverdue(state, transaction)) {
      return missed(state, transaction);
    }
    long exposed = transaction.stored().hasConfirmation() ? exposedSince(state, transaction) : 0;
    return exposed != 0
            && exposed + transaction.stored().getConfirmation().getWithinMillis() <= state.time()
        ? failed(state, transaction, "it did not take the change within the time to confirm it")
        : List.of();
  }

  static boolean isOverdue(State state, Transaction transaction) {
    long deadline = transaction.stored().getApplyDeadline();
    return deadline != 0 && deadline <= state.time();
  }

  static List<LogRecord> missed(State state, Transaction transaction) {
    return failed(state, transaction, "it did not take the transaction by its deadline");
  }

  /**
   * Since when some device has held a change that needs confirmation, or may have held it and
   * stopped answering. Returns 0 if no device has.
   */
  private static long exposedSince(State state, Transaction transaction) {
    long first = Long.MAX_VALUE;
    boolean cutOff = false;
    for (StoredProposal proposal : transaction.proposals().values()) {
      first = proposal.getApplied() == 0 ? first : Math.min(first, proposal.getApplied());
      // A target that has taken the change may have been removed since.
      Target target = state.targetOf(transaction.index(), proposal.getTarget());
      cutOff |= proposal.getDispatched() && target != null && !target.link().getSilence().isEmpty();
    }
    return first != Long.MAX_VALUE ? first : cutOff ? transaction.stored().getApplyStarted() : 0;
  }

  private static List<LogRecord> failed(State state, Transaction transaction, String what) {
    List<String> lines = new ArrayList<>();
    for (StoredProposal proposal : transaction.proposals().values()) {
      Target target = state.targetOf(transaction.index(), proposal.getTarget());
      if (target != null && (proposal.getApplied() == 0 || proposal.getApplied() == state.time())) {
        String cause =
            !target.link().getSilence().isEmpty()
                ? ": " + target.link().getSilence()
                : target.head() != 0 && target.head() < transaction.index()
                    ? ": it waited for transaction " + target.head()
                    : "";
        lines.add(target.name() + ": " + what + cause);
      }
    }
    int more = lines.size() - TARGETS_SHOWN;
    String message =
        String.join("\n", lines.subList(0, Math.min(lines.size(), TARGETS_SHOWN)))
            + (more > 0 ? "\nand on " + more + " more targets" : "");
    return List.of(
        RecordFactory.failed(transaction, RecordFactory.failure(Failure.Cause.DEADLINE, message)));
  }
}
