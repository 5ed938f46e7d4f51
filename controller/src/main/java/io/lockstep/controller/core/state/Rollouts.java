package io.lockstep.controller.core.state;

import io.lockstep.model.tree.SortedTree;
import org.jspecify.annotations.Nullable;

/**
 * The rollouts, by id.
 *
 * @param open those that are not DONE or UNDONE
 * @param finished those that have ended and are still retained. The newest rollout is never pruned.
 */
public record Rollouts(SortedTree<Long, Rollout> open, SortedTree<Long, Rollout> finished) {
  static final Rollouts NONE = new Rollouts(SortedTree.empty(), SortedTree.empty());

  public @Nullable Rollout get(long id) {
    Rollout rollout = open.get(id);
    return rollout != null ? rollout : finished.get(id);
  }

  /** The id of the newest rollout, or 0. */
  public long lastId() {
    return Math.max(last(open), last(finished));
  }

  Rollouts with(Rollout rollout) {
    return rollout.isFinished()
        ? new Rollouts(open.remove(rollout.id()), finished.put(rollout.id(), rollout))
        : new Rollouts(open.put(rollout.id(), rollout), finished);
  }

  Rollouts withoutFinished(long id) {
    return new Rollouts(open, finished.remove(id));
  }

  private static long last(SortedTree<Long, Rollout> rollouts) {
    return rollouts.isEmpty() ? 0 : rollouts.keys().get(rollouts.size() - 1);
  }
}
