package io.lockstep.controller.metrics;

import io.lockstep.api.v1.SyncState;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.change.Claims;
import io.lockstep.model.change.Config;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Totals over all targets, updated from only the targets that changed. Not thread-safe. */
final class FleetTotals {
  private final Map<SyncState, Integer> byState = new EnumMap<>(SyncState.class);
  private final Set<String> overridden = new HashSet<>();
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
              noteOverrides(name, was, is);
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

  int overridden() {
    return overridden.size();
  }

  /**
   * Walks all of a target's claims, so it does that only when the committed values have changed.
   */
  private void noteOverrides(String name, @Nullable Target was, @Nullable Target is) {
    if (was != null && is != null && was.stored().getRevision() == is.stored().getRevision()) {
      return;
    }
    Config config = is == null ? Config.EMPTY : is.committed();
    overridden.remove(name);
    if (config.ownership().intents().stream()
        .anyMatch(intent -> !Claims.overridden(config, intent).isEmpty())) {
      overridden.add(name);
    }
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
