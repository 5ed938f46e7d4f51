package io.lockstep.controller.core.proposal;

import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.query.Models;
import io.lockstep.controller.core.query.TargetHistory;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.RolloutPlan;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.Ownership;
import io.lockstep.model.change.OwnershipTransition;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Undo;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the undo of every unfinished rollout possible. A proposal may neither write a path that
 * another rollout has reserved, nor depend on a wave that the rollout may still undo.
 */
record Reservations(
    Models models,
    State state,
    Transaction transaction,
    Target target,
    ProposalValidation.Effect effect) {

  /** Why the proposal cannot be committed, if it cannot. */
  Optional<String> conflict() {
    // An import only records what a device holds, and a repair only resends committed values.
    if (transaction.type() == TransactionType.IMPORT
        || transaction.type() == TransactionType.REPAIR
        || transaction.undoesWave()) {
      return Optional.empty();
    }
    for (Rollout rollout : state.rollouts().open().values()) {
      RolloutPlan.Part part = rollout.plan().parts().get(target.name());
      if (part != null && rollout.id() != transaction.stored().getRollout()) {
        Optional<String> conflict = conflictWith(rollout, part);
        if (conflict.isPresent()) {
          return conflict;
        }
      }
    }
    return Optional.empty();
  }

  private Optional<String> conflictWith(Rollout rollout, RolloutPlan.Part part) {
    Transaction wave = standingWave(rollout, part);
    PathSet reserved =
        wave == null
            ? reserved(part)
            : reserved(part)
                .with(PathSet.of(TargetHistory.touched(wave.pinnedEdits(), target.name())));
    Optional<String> overlap =
        written().stream()
            .filter(reserved::overlaps)
            .findFirst()
            .map(
                path ->
                    "%s: rollout %d reserves this until it ends"
                        .formatted(Ownership.describe(path), rollout.id()));
    return overlap.isPresent() || wave == null
        ? overlap
        : violationWithout(wave)
            .map(
                line ->
                    "rollout %d could not be undone after this change: %s"
                        .formatted(rollout.id(), line));
  }

  /** The target's wave, if it is part of the committed values. */
  private @Nullable Transaction standingWave(Rollout rollout, RolloutPlan.Part part) {
    long index = rollout.wave(part.wave()).getTransaction();
    Transaction wave = state.transaction(index);
    return wave != null
            && state.targetOf(index, target.name()) != null
            && wave.proposal(target.name()).getStanding()
            && wave.stored().getRolledBackBy() == 0
        ? wave
        : null;
  }

  /** A change that needs confirmation may be rolled back by itself, so its inverse counts too. */
  private List<Path> written() {
    List<Operation> operations = operations();
    List<Operation> inverse = OperationReader.read(effect.verdict().getInverseOperations(), 0);
    List<Path> paths = Footprint.of(operations);
    paths.addAll(OwnershipTransition.footprint(operations));
    paths.addAll(
        transaction.stored().hasConfirmation()
            ? Footprint.ofInverse(inverse)
            : OwnershipTransition.footprint(inverse));
    return paths;
  }

  private List<Operation> operations() {
    LogRecord.Verdict verdict = effect.verdict();
    return OperationReader.read(
        verdict.hasEffectiveOperations()
            ? verdict.getEffectiveOperations()
            : transaction.proposal(target.name()).getRequestedOperations(),
        transaction.writer());
  }

  private Optional<String> violationWithout(Transaction wave) {
    StoredModel model = state.models().require(target.spec().getModel());
    List<Operation> inverse = wave.inverse(target.name());
    return models
        .newViolations(
            model,
            undone(model, target.committed(), inverse),
            undone(model, effect.after(), inverse),
            transaction.stored().getUnchecked())
        .stream()
        .findFirst();
  }

  private Branch undone(StoredModel model, Config config, List<Operation> inverse) {
    return Undo.apply(config, inverse, 0, (leaf, value) -> models.isDefault(model, leaf, value))
        .root();
  }

  private static PathSet reserved(RolloutPlan.Part part) {
    return PathSet.of(OperationReader.readPaths(part.reservedPaths()));
  }
}
