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

/** Makes up for a Set that an earlier master may have sent after its lease ran out. */
public final class LateSets {
  private LateSets() {}

  /** A Set of an old term may have landed on the applied values, or on the proposal after them. */
  public static List<LogRecord> rewrite(State state, Target target, Report report) {
    List<Operation> late = OperationReader.read(report.getLateOperations(), 0);
    long applied = target.stored().getAppliedIndex();
    // The head of the queue may be an earlier one that is aborting.
    long next =
        target.queue().keys().stream()
            .filter(index -> !state.require(index).isFailed())
            .findFirst()
            .orElse(applied);
    PathSet unknown = ProposalValidation.unobserved(state, target);
    List<Path> paths = new ArrayList<>();
    for (Config held : List.of(target.applied(), target.through(next))) {
      List<Path> differing = Footprint.between(held.apply(late), held, unknown);
      if (unknown.isEmpty()) {
        // It may have made an entry that we made after it, which is then out of its place.
        differing.addAll(Footprint.orderedEntries(late));
      }
      if (report.getTerm() <= target.stored().getTermFloor()) {
        // It was for a target of this name that was removed, and what that left stays.
        differing.removeIf(
            path -> Trees.find(held.root(), path) == null && !held.cleared().covers(path));
      }
      paths.addAll(differing);
    }
    return RecordFactory.owed(target, paths, List.of());
  }
}
