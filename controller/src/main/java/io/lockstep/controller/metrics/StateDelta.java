package io.lockstep.controller.metrics;

import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The differences between two states.
 *
 * @param finished the transactions that ended, in index order
 * @param changed the targets that differ. A new target is compared with its state when it was
 *     added.
 */
record StateDelta(
    State before,
    State after,
    List<Transaction> finished,
    List<String> added,
    List<String> removed,
    List<Change> changed,
    List<RolloutChange> rollouts) {

  record Change(Target before, Target after) {
    /** Whether the target moved to another master. Getting its first master does not count. */
    boolean moved() {
      return before.term() != 0
          && !after.master().isEmpty()
          && !after.master().equals(before.master());
    }
  }

  static StateDelta between(State before, State after) {
    List<Transaction> finished = new ArrayList<>();
    before
        .history()
        .changesTo(
            after.history(),
            (index, was, is) -> {
              if (was == null && is != null) {
                finished.add(is);
              }
            });
    List<String> added = new ArrayList<>();
    List<String> removed = new ArrayList<>();
    List<Change> changed = new ArrayList<>();
    before
        .targets()
        .changesTo(
            after.targets(),
            (name, was, is) -> {
              if (was == null) {
                added.add(name);
                changed.add(new Change(Objects.requireNonNull(is).asAdded(), is));
              } else if (is == null) {
                removed.add(name);
              } else {
                changed.add(new Change(was, is));
              }
            });
    return new StateDelta(
        before,
        after,
        finished,
        added,
        removed,
        changed,
        RolloutChange.between(before.rollouts(), after.rollouts()));
  }
}
