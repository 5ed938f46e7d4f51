package io.lockstep.controller.core.proposal;

import io.lockstep.model.change.Goal;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a master carries out a piece of {@link Work}. */
public sealed interface Plan {
  /**
   * Sends operations as they are.
   *
   * @param held everything that the device holds where the operations replace or delete, or null if
   *     that is not known
   */
  record Send(List<Operation> operations, @Nullable Branch held) implements Plan {
    public static final Send NOTHING = new Send(List.of(), null);
  }

  /** Reads what a proposal is about to overwrite, and reports it. Nothing is sent. */
  record Observe(PathSet paths) implements Plan {}

  /**
   * Reads the device, and sends what differs from a goal.
   *
   * @param pending the paths that the dispatched proposals change, which the device may have
   *     accepted already. If the device differs only there, nothing is sent: those proposals or
   *     their aborts will correct them.
   * @param repairsDrift whether the plan resends values that the device has accepted before
   */
  record Converge(Goal goal, List<Path> pending, boolean repairsDrift) implements Plan {
    Converge(Goal goal) {
      this(goal, List.of(), false);
    }
  }
}
