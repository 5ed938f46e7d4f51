package io.lockstep.controller.master;

import io.lockstep.controller.core.proposal.Plan;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Goal;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.drift.Correction;
import io.lockstep.model.drift.DeviceMadeDifferences;
import io.lockstep.model.drift.Drift;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;

/** Works out what a {@link Plan.Converge} sends, once the device has been read. */
public final class Convergence {
  private Convergence() {}

  public static Correction of(
      Schema schema, Plan.Converge plan, Reading reading, DeviceMadeDifferences own) {
    Correction correction = Correction.of(schema, plan.goal(), reading);
    if (correction.isEmpty() || reading.hasUnread()) {
      return correction;
    }
    if (isAllOwn(schema, plan.goal(), reading, correction, own)) {
      return Correction.NONE;
    }
    if (plan.pending().isEmpty()) {
      return correction;
    }
    Goal undo =
        new Goal(plan.goal().config(), false, plan.pending(), PathSet.EMPTY, Goal.Unshown.NONE);
    Branch withoutPending =
        new Config(reading.root(), PathSet.EMPTY)
            .apply(Correction.of(schema, undo, reading).operations())
            .root();
    Correction rest =
        Correction.of(
            schema,
            plan.goal(),
            new Reading(withoutPending, reading.paths(), reading.gaps(), List.of()));
    return rest.isEmpty() ? rest : correction;
  }

  /**
   * Whether all differences are the device's own values. An own value that the device hides could
   * also have been lost, so it counts only if the device shows another value that Lockstep wrote.
   */
  private static boolean isAllOwn(
      Schema schema, Goal goal, Reading reading, Correction correction, DeviceMadeDifferences own) {
    if (own.fingerprints().isEmpty() || !goal.paths().isEmpty()) {
      return false;
    }
    List<Drift> addressed =
        DeviceMadeDifferences.addressed(schema, goal.config(), reading, correction.operations());
    return !addressed.isEmpty()
        && addressed.stream()
            .allMatch(
                drift ->
                    own.contains(drift) && (drift.actual() != null || correction.showsGoalValue()));
  }

  /**
   * The operations without the values that were only copied from the device to move a list entry.
   * The leader treats all that a late Set wrote as Lockstep's values, and would delete the copies.
   */
  static List<Operation> withoutCopies(List<Operation> operations, Branch wanted) {
    List<Operation> own = new ArrayList<>();
    for (Operation operation : operations) {
      if (operation.node() == null) {
        own.add(operation);
        continue;
      }
      Node known =
          Subtrees.select(
              operation.path(),
              operation.written(),
              (path, node) -> Trees.find(wanted, path) != null);
      if (known != null) {
        own.add(new Operation(operation.verb(), operation.path(), known));
      }
    }
    return own;
  }
}
