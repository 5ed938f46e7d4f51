package io.lockstep.controller.core.proposal;

import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Report;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;

/** Corrects a Set that an earlier master may have sent after its lease expired. */
public final class LateSets {
  private LateSets() {}

  /**
   * Marks as owed the paths that a late Set may have changed. It may have landed on the applied
   * values, or on the result of the next proposal or of those that share its Set.
   */
  public static List<LogRecord> rewrite(State state, Target target, Report report) {
    List<Operation> late = OperationReader.read(report.getLateOperations(), 0);
    long applied = target.stored().getAppliedIndex();
    // Skip aborting transactions, which may be at the head of the queue.
    long next =
        target.queue().keys().stream()
            .filter(index -> !state.require(index).isFailed())
            .findFirst()
            .orElse(applied);
    List<Config> possible = new ArrayList<>(List.of(target.applied(), target.through(next)));
    ProposalGroup.dispatched(state, target).stream()
        .skip(1)
        .forEach(merged -> possible.add(target.through(merged.index())));
    PathSet unknown = ProposalValidation.unobserved(state, target);
    List<Path> paths = new ArrayList<>();
    for (Config held : possible) {
      List<Path> differing = Footprint.between(held.apply(late), held, unknown);
      if (unknown.isEmpty()) {
        // The late Set may have created an entry of an ordered list too early, and so in the wrong
        // position.
        differing.addAll(Footprint.orderedEntries(late));
      }
      if (report.getTerm() <= target.stored().getTermFloor()) {
        // The Set was for a removed target of the same name, whose values stay on the device.
        differing.removeIf(
            path -> Trees.find(held.root(), path) == null && !held.cleared().covers(path));
      }
      paths.addAll(differing);
    }
    return RecordFactory.owed(target, paths, List.of());
  }
}
