package io.lockstep.controller.core.command;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Link;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Registration;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.MastershipReconciler;
import io.lockstep.controller.core.ReconcileLoop;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.proposal.ProposalValidation;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Models;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.change.OperationReader;
import java.util.ArrayList;
import java.util.List;

/** Moves targets from one model to another, and removes unused models. */
final class ModelChanges {
  private static final int TARGETS_SHOWN = 10;

  private ModelChanges() {}

  /** Throws unless a target can move to another model with its configuration unchanged. */
  static void requireFit(Models models, State state, Target target, StoredModel next)
      throws Refused {
    requireSettled(state, target);
    if (!target.isIdle()) {
      throw Refused.precondition(
          target.name()
              + ": its model cannot change while it is owed a restore, save with --migrate");
    }
    StoredModel own = state.models().require(target.spec().getModel());
    List<String> violations = models.newViolationsUnder(next, own, target.committed().root());
    if (!violations.isEmpty()) {
      throw new Refused(
          Result.Refusal.INVALID_ARGUMENT,
          "its configuration does not fit the model '%s':\n%s\n%s"
              .formatted(
                  next.getSummary().getName(),
                  ProposalValidation.explain(target.name(), violations),
                  "--migrate moves it all the same, and drops the values that have no place"));
    }
  }

  /**
   * Records the migration's operations as an import, which sends nothing and so is applied at once.
   * Then gives the target its new model. Returns the import's index.
   */
  static long migrate(ReconcileLoop loop, TransactionCommands transactionCommands, Command command)
      throws Refused {
    Registration registration = command.getMigrate().getTarget();
    String name = registration.getSpec().getName();
    String next = registration.getSpec().getModel();
    Target target = Lookup.target(loop.state(), name);
    Lookup.model(loop.state(), next);
    requireSettled(loop.state(), target);
    Command.Submit.Builder submit =
        Command.Submit.newBuilder()
            .setType(TransactionType.IMPORT)
            .setMigrates(true)
            .setComment("migration from %s to %s".formatted(target.spec().getModel(), next))
            .addShares(command.getMigrate().getShare());
    long index = transactionCommands.submit(loop, command.toBuilder().setSubmit(submit).build());
    loop.settle(dropOwed(loop.state(), target, command.getMigrate().getDroppedOwedPaths()));
    loop.settle(RegistryCommands.register(loop.state().targets().require(name), registration));
    Target moved = loop.state().targets().require(name);
    if (moved.link().getSync() == Link.Sync.REFUSED && !moved.master().isEmpty()) {
      // The values that the device refused may have been dropped, so retry now without the backoff.
      loop.settle(MastershipReconciler.reconnect(moved));
    }
    return index;
  }

  private static List<LogRecord> dropOwed(State state, Target target, ByteString paths) {
    List<LogRecord> records = new ArrayList<>();
    if (!OperationReader.readPaths(paths).isEmpty()) {
      String why = "the target was moved to a model with no place for what it was owed";
      for (long index : target.stored().getOwedTransactionsList()) {
        if (state.transaction(index) != null) {
          records.add(RecordFactory.proposal(index, target.name(), step -> step.setLeftOver(why)));
        }
      }
      records.add(RecordFactory.target(target.name(), change -> change.setDroppedOwedPaths(paths)));
    }
    return records;
  }

  static List<LogRecord> remove(State state, String name) throws Refused {
    Lookup.model(state, name);
    List<String> users =
        state.targets().values().stream()
            .filter(target -> target.spec().getModel().equals(name))
            .map(Target::name)
            .toList();
    if (!users.isEmpty()) {
      int more = users.size() - TARGETS_SHOWN;
      throw Refused.precondition(
          "the model '%s' is in use by %s%s"
              .formatted(
                  name,
                  String.join(", ", users.stream().limit(TARGETS_SHOWN).toList()),
                  more > 0 ? " and " + more + " more" : ""));
    }
    return List.of(LogRecord.newBuilder().setModelRemoved(name).build());
  }

  /** Throws while an abort or a rollback could still bring back values of the old model. */
  private static void requireSettled(State state, Target target) throws Refused {
    RolloutRules.requireModelUnused(state, target);
    if (!target.window().isEmpty()
        || !target.queue().isEmpty()
        || state.unconfirmed().keys().stream()
            .anyMatch(index -> state.require(index).proposals().contains(target.name()))) {
      throw Refused.precondition(
          target.name()
              + ": its model cannot change while transactions on it are unfinished or unconfirmed");
    }
  }
}
