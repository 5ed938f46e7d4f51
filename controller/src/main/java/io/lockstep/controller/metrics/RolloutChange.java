package io.lockstep.controller.metrics;

import io.lockstep.api.v1.Rollout.Status;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.Rollouts;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A rollout that differs between two states.
 *
 * @param before null if the rollout is new
 */
record RolloutChange(@Nullable Rollout before, Rollout after) {
  /** Leaves out the rollouts that were only pruned. */
  static List<RolloutChange> between(Rollouts before, Rollouts after) {
    List<RolloutChange> changes = new ArrayList<>();
    Consumer<@Nullable Rollout> add =
        is -> {
          if (is != null) {
            changes.add(new RolloutChange(before.get(is.id()), is));
          }
        };
    before.finished().changesTo(after.finished(), (id, was, is) -> add.accept(is));
    before.open().changesTo(after.open(), (id, was, is) -> add.accept(is));
    return changes;
  }

  /** A rollout is RUNNING from its start, so starting is no change of status. */
  boolean hasNewStatus() {
    return after.status() != (before == null ? Status.RUNNING : before.status());
  }

  /** The numbers of the waves that have passed. */
  IntStream passedWaves() {
    return IntStream.rangeClosed(1, after.progress().getWave())
        .filter(number -> after.wave(number).getPassed() != 0)
        .filter(number -> before == null || before.wave(number).getPassed() == 0);
  }
}
