package io.lockstep.controller.northbound.gnmi;

import io.lockstep.controller.cluster.Replica;
import io.lockstep.controller.core.state.State;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Tells subscribers when a target's committed values have changed. Any thread may use it. */
final class TargetWatchers {
  private final Replica replica;
  private final Map<String, Set<Runnable>> watchers = new ConcurrentHashMap<>();
  private State seen = State.EMPTY;

  TargetWatchers(Replica replica) {
    this.replica = replica;
    replica.onChange(this::changed);
    changed();
  }

  /** Returns an action that cancels the watch. */
  Runnable watch(String target, Runnable changed) {
    watchers.compute(
        target,
        (name, known) -> {
          Set<Runnable> all = known == null ? ConcurrentHashMap.newKeySet() : known;
          all.add(changed);
          return all;
        });
    return () ->
        watchers.computeIfPresent(
            target, (name, all) -> all.remove(changed) && all.isEmpty() ? null : all);
  }

  private synchronized void changed() {
    State before = seen;
    seen = replica.state();
    if (!watchers.isEmpty()) {
      before
          .targets()
          .changesTo(
              seen.targets(),
              (name, was, is) -> {
                if (was == null
                    || is == null
                    || was.stored().getRevision() != is.stored().getRevision()
                    || was.stored().getAddedAfter() != is.stored().getAddedAfter()) {
                  watchers.getOrDefault(name, Set.of()).forEach(Runnable::run);
                }
              });
    }
  }
}
