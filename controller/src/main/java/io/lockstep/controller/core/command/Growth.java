package io.lockstep.controller.core.command;

import io.lockstep.api.log.Report;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.ConfigurationReconciler;
import io.lockstep.controller.core.ReconcileLoop;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.proposal.ProposalGroup;
import io.lockstep.controller.core.proposal.ProposalValidation;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.retention.ConfigurationLimit;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.ReadingCodec;
import java.util.List;
import java.util.Optional;

/** Keeps commands within the {@link ConfigurationLimit}, by judging their results. */
final class Growth {
  private Growth() {}

  /** Takes back all that was settled after the mark, and throws, if there is no room for it. */
  static void refuseIfTooLarge(ReconcileLoop loop, ReconcileLoop.Mark mark) throws Refused {
    Optional<String> objection =
        ConfigurationLimit.objectionToRequest(
            mark.state(), loop.state(), () -> onlyDeletes(mark.state(), loop.state()));
    if (objection.isPresent()) {
      loop.reset(mark);
      throw Refused.limit(objection.get());
    }
  }

  /**
   * Decides a master's report. The read before a Set adds the device's values to the configuration.
   * If they do not fit, the change aborts, because it could not be undone without them.
   */
  static void decideReport(ReconcileLoop loop, ProposalValidation validation, Report report) {
    ReconcileLoop.Mark mark = loop.mark();
    State before = loop.state();
    loop.settle(ConfigurationReconciler.reported(validation, before, report));
    if (report.getTask() != Report.Task.OBSERVE
        || before.format() < FormatLevel.CONFIGURATION_LIMIT) {
      return;
    }
    Optional<String> objection = ConfigurationLimit.objectionToFindings(before, loop.state());
    Transaction reader = before.open().get(report.getTransaction());
    if (objection.isPresent() && reader != null && report.getMergedCount() > 0) {
      loop.reset(mark);
      decideReport(loop, validation, forFirstOnly(before, reader, report));
    } else if (objection.isPresent()
        && reader != null
        && writesValues(reader, report.getTarget())) {
      loop.reset(mark);
      String message = report.getTarget() + ": with the values on its device, " + objection.get();
      loop.settle(
          List.of(
              RecordFactory.failed(reader, RecordFactory.failure(Failure.Cause.NO_ROOM, message))));
    }
  }

  /** Narrows a read that several changes shared, so that each is judged by its own values. */
  private static Report forFirstOnly(State state, Transaction first, Report report) {
    Target target = state.targets().require(report.getTarget());
    Reading own =
        ProposalGroup.observed(state, target, first, report.getMergedList())
            .split(ReadingCodec.read(report.getReading(), List.of()))
            .get(0);
    return report.toBuilder().clearMerged().setReading(ReadingCodec.write(own)).build();
  }

  /** Whether the step between two states began a transaction that does nothing but delete. */
  private static boolean onlyDeletes(State before, State after) {
    Transaction begun = after.transaction(before.lastTransaction() + 1);
    return begun != null
        && begun.type() == TransactionType.CHANGE
        && begun.targets().stream()
            .flatMap(target -> begun.operations(target).stream())
            .allMatch(operation -> operation.verb() == Operation.Verb.DELETE);
  }

  /** False for undos and deletes, which always pass. */
  private static boolean writesValues(Transaction transaction, String target) {
    return transaction.type() == TransactionType.CHANGE
        && transaction.operations(target).stream()
            .anyMatch(operation -> operation.reachesDevice() && operation.node() != null);
  }
}
