package io.lockstep.controller.master;

import io.lockstep.api.log.CheckReport;
import io.lockstep.api.log.CheckReports;
import io.lockstep.api.log.Command;
import io.lockstep.controller.core.rollout.CheckRounds;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.master.CheckMonitor.Assignment;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;

/**
 * Starts a {@link CheckMonitor} for each of this node's targets that a rollout wants read, and
 * sends their reports to the leader in batches. Owned by the master's loop.
 */
final class CheckMonitors {
  /** How long reports are collected, so that a wave on many targets takes few log entries. */
  private static final Duration GATHERING = Duration.ofMillis(25);

  private static final int BATCH_BYTES = 1 << 20;

  /** A rollout's round, and by target the assignment that was last given to a monitor in it. */
  private record Started(long round, CheckRounds.Task task, Map<String, Assignment> byTarget) {}

  private final Master master;
  private final String node;
  private final Map<Long, Started> started = new HashMap<>();
  private final CheckReports.Builder batch = CheckReports.newBuilder();
  private long batchBytes;

  CheckMonitors(Master master, String node) {
    this.master = master;
    this.node = node;
  }

  /**
   * @param changedTargets the targets that may have a new master or term
   */
  void catchUp(State state, Collection<String> changedTargets) {
    started.keySet().removeIf(id -> !state.rollouts().open().contains(id));
    for (Rollout rollout : state.rollouts().open().values()) {
      CheckRounds.Task task = CheckRounds.task(state, rollout);
      Started known = started.get(rollout.id());
      Collection<String> names = changedTargets;
      if (known == null || known.round != rollout.round().getNumber() || known.task != task) {
        known = new Started(rollout.round().getNumber(), task, new HashMap<>());
        started.put(rollout.id(), known);
        names =
            task == CheckRounds.Task.SOAK ? rollout.baselines().keys() : rollout.awaited().keys();
      }
      for (String name : names) {
        Assignment assignment = Assignment.of(master, state, rollout.id(), name);
        if (assignment != null && !assignment.equals(known.byTarget.put(name, assignment))) {
          new CheckMonitor(master, assignment, this::report).start(rollout);
        }
      }
    }
  }

  private void report(CheckReport report) {
    if (batch.getReportsCount() == 0) {
      master.loop().after(report.hasFailure() ? Duration.ZERO : GATHERING, this::send);
    }
    batch.addReports(report);
    batchBytes += report.getSerializedSize();
    if (batchBytes > BATCH_BYTES) {
      send();
    }
  }

  private void send() {
    if (batch.getReportsCount() > 0) {
      Command reports = Command.newBuilder().setCheckReports(batch.setNode(node).build()).build();
      batch.clear();
      batchBytes = 0;
      master.report(reports, new Backoff(node), () -> {});
    }
  }
}
