package io.lockstep.controller.node;

import io.lockstep.api.v1.CheckDriftResponse;
import io.lockstep.api.v1.DriftPolicy;
import io.lockstep.api.v1.SyncState;
import io.lockstep.controller.cluster.EventLoop;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.drift.DriftChecks;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Schedules background drift checks of the targets that this node is master of. Each target is
 * checked once per interval, and the checks are spread over the interval. A target that is known to
 * differ is checked whatever its policy, and also soon after each change, until it matches its
 * intent.
 */
final class DriftScheduler {
  private static final Logger LOG = LoggerFactory.getLogger(DriftScheduler.class);
  private static final int SLOTS = 20;
  private static final int CHECKS_AT_ONCE = 8;

  private static final Duration RECHECK_POLL = Duration.ofSeconds(1);

  /** The least time between two checks of a target that keeps taking changes. */
  private static final Duration RECHECK = Duration.ofSeconds(5);

  /**
   * When a differing target was last checked, and its applied index, term and owed revision then.
   */
  private record Recheck(long nanos, long applied, long term, long owedRevision) {
    Recheck(long nanos, Target target) {
      this(
          nanos,
          target.stored().getAppliedIndex(),
          target.term(),
          target.stored().getOwedRevision());
    }
  }

  private final Backend backend;
  private final DriftChecks checks;
  private final EventLoop loop;

  // This field and those below are owned by the loop.
  /** The targets to check, and whether each may be repaired. Only a periodic check may repair. */
  private final Map<String, Boolean> due = new LinkedHashMap<>();

  private final Set<String> running = new HashSet<>();
  private final Map<String, Recheck> rechecks = new HashMap<>();
  private int slot;

  DriftScheduler(Backend backend, EventLoop loop) {
    this.backend = backend;
    this.checks = new DriftChecks(backend);
    this.loop = loop;
  }

  void start(Duration interval) {
    loop.repeat(interval.dividedBy(SLOTS), this::round);
    loop.repeat(RECHECK_POLL, this::recheck);
  }

  private void recheck() {
    State state = backend.state();
    rechecks
        .keySet()
        .removeIf(
            name -> !state.targets().contains(name) || !state.targets().require(name).differs());
    for (Target target : state.targets().values()) {
      if (target.differs() && isWatched(target)) {
        Recheck last = rechecks.get(target.name());
        boolean outdated =
            last == null
                || (!last.equals(new Recheck(last.nanos, target))
                    && loop.nanos() - last.nanos >= RECHECK.toNanos());
        if (outdated && !running.contains(target.name())) {
          rechecks.put(target.name(), new Recheck(loop.nanos(), target));
          due.putIfAbsent(target.name(), false);
        }
      }
    }
    startDue();
  }

  private void round() {
    slot = (slot + 1) % SLOTS;
    for (Target target : backend.state().targets().values()) {
      if (isWatched(target)
          && Math.floorMod(target.name().hashCode(), SLOTS) == slot
          && !running.contains(target.name())) {
        due.put(target.name(), true);
      }
    }
    startDue();
  }

  private boolean isWatched(Target target) {
    return (target.spec().getDriftPolicy() != DriftPolicy.DRIFT_POLICY_OFF || target.differs())
        && target.master().equals(backend.node().id())
        && target.syncState(backend.state().cluster().getPaused())
            == SyncState.SYNC_STATE_SYNCHRONIZED;
  }

  private void startDue() {
    for (Iterator<String> names = due.keySet().iterator();
        names.hasNext() && running.size() < CHECKS_AT_ONCE; ) {
      String name = names.next();
      boolean mayRepair = Boolean.TRUE.equals(due.get(name));
      names.remove();
      Target target = backend.state().targets().get(name);
      if (target != null && isWatched(target)) {
        running.add(name);
        checks
            .check(
                name,
                mayRepair && target.spec().getDriftPolicy() == DriftPolicy.DRIFT_POLICY_REPAIR)
            .whenCompleteAsync((answer, failure) -> ended(name, answer, failure), loop);
      }
    }
  }

  private void ended(String name, CheckDriftResponse answer, @Nullable Throwable failure) {
    running.remove(name);
    if (failure == null && answer.hasTransaction()) {
      LOG.info(
          "Target {} had drifted, and transaction {} repairs it",
          name,
          answer.getTransaction().getIndex());
    }
    startDue();
  }
}
