package io.lockstep.controller.core.retention;

import io.lockstep.api.log.LogRecord;
import io.lockstep.controller.core.rollout.RolloutRecords;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.State;
import java.util.ArrayList;
import java.util.List;

/** Forgets the oldest finished rollouts. */
public final class RolloutPruning {
  static final int MOST_KEPT = 1_000;

  /** Finished rollouts may take this fraction of the heap that the history has. */
  private static final int SHARE_OF_HISTORY = 16;

  private RolloutPruning() {}

  /**
   * A rollout stays for a while after its end, so that its watchers and retries see the outcome.
   */
  public static List<LogRecord> step(State state, StateLimits limits) {
    List<Rollout> finished = state.rollouts().finished().values();
    long excessBytes =
        finished.stream().mapToLong(Rollout::bytes).sum() - limits.bytes() / SHARE_OF_HISTORY;
    long endedBy = state.time() - StateLimits.INTERNAL_KEY_LIFETIME.toMillis();
    List<LogRecord> records = new ArrayList<>();
    for (Rollout rollout : finished) {
      if (finished.size() - records.size() <= MOST_KEPT && excessBytes <= 0) {
        break;
      }
      if (rollout.id() != state.rollouts().lastId()
          && rollout.progress().getFinished() <= endedBy) {
        excessBytes -= rollout.bytes();
        records.add(RolloutRecords.of(rollout.id(), record -> record.setPruned(true)));
      }
    }
    return records;
  }
}
