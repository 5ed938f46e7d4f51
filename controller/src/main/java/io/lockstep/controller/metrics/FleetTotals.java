package io.lockstep.controller.metrics;

import io.lockstep.api.v1.SyncState;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Totals over all targets, updated from only the targets that changed. Not thread-safe. */
final class FleetTotals {
  private final Map<SyncState, Integer> byState = new EnumMap<>(SyncState.class);
  private State state = State.EMPTY;
  private int queued;
  private int drifted;
  private int owed;
  private int differing;

  void advanceTo(State next) {
    state
        .targets()
        .changesTo(
            next.targets(),
            (name, was, is) -> {
              count(was, -1);
              count(is, 1);
            });
    state = next;
  }

  State state() {
    return state;
  }

  int targetsIn(SyncState wanted) {
    if (state.cluster().getPaused()) {
      return wanted == SyncState.SYNC_STATE_PAUSED ? state.targets().size() : 0;
    }
    return byState.getOrDefault(wanted, 0);
  }

  int queued() {
    return queued;
  }

  int drifted() {
    return drifted;
  }

  int owed() {
    return owed;
  }

  int differing() {
    return differing;
  }

  private void count(@Nullable Target target, int sign) {
    if (target != null) {
      byState.merge(target.syncState(false), sign, Integer::sum);
      queued += sign * target.queue().size();
      drifted += target.stored().getDrifted() > 0 ? sign : 0;
      differing += target.differs() ? sign : 0;
      owed += target.stored().getOwedTransactionsCount() > 0 ? sign : 0;
    }
  }
}
