package io.lockstep.controller.proof.simulation;

import static io.lockstep.controller.proof.Promise.TERMINATION;

import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.SyncState;
import io.lockstep.controller.core.Work;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.proof.PromiseChecker;
import io.lockstep.controller.proof.TraceFormat;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * One seed's run: rounds of requests and faults, each followed by a quiet period and a check of the
 * devices.
 */
final class Simulation {
  private static final Duration BEAT = Duration.ofMillis(100);
  private static final int ROUNDS = 3;
  private static final int MOST_BEATS_A_STORM = 120;

  /** Longer than any message is delayed or any pause lasts. */
  private static final Duration QUIET = Duration.ofSeconds(7);

  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final Scheduler scheduler;
  private final Cluster cluster;
  private final Operators operators;
  private final Readers readers;
  private final FaultInjector faultInjector;
  private final DeviceChecker checker;

  Simulation(Scheduler scheduler, boolean trustsItsPicture) {
    this.scheduler = scheduler;
    StateLimits limits =
        StateLimits.DEFAULT
            .withRetention(scheduler.anyOf(List.of(3, 12, 40)), Duration.ofDays(1), 10_000)
            .withBytes(scheduler.anyOf(List.of(16L << 10, 96L << 10, 128L << 20)));
    this.cluster = new Cluster(scheduler, scheduler.anyOf(List.of(1, 3, 3, 3, 5)), limits);
    cluster.trustsItsPicture = trustsItsPicture;
    cluster.retryFor = "1s";
    this.operators = new Operators(cluster);
    this.readers = new Readers(cluster);
    this.faultInjector = new FaultInjector(cluster);
    this.checker = new DeviceChecker(cluster);
  }

  Simulation withModelChanges() {
    operators.changeModelsToo();
    return this;
  }

  Simulation withRollouts() {
    operators.startRolloutsToo();
    return this;
  }

  Simulation withIntents() {
    operators.useIntentsToo();
    return this;
  }

  void run() {
    scheduler.run(Duration.ofSeconds(2));
    for (int round = 0; round < ROUNDS; round++) {
      faultInjector.chooseFaults();
      for (int beat = scheduler.below(MOST_BEATS_A_STORM); beat >= 0; beat--) {
        operators.act();
        readers.act();
        faultInjector.act();
        scheduler.run(BEAT);
        // Checks at once, since a later write or resynchronization would hide the error.
        checker.compareSettled();
      }
      scheduler.endFaults();
      awaitCalm();
      ClockChecker.requireRunning(cluster);
      PromiseChecker.requireSnapshotKeeps(cluster.commitChecker.latest());
      cluster.commitChecker.latest().targets().values().forEach(checker::compare);
    }
    checker.requireQuietReconnects(this::awaitCalm);
  }

  private void awaitCalm() {
    long deadline = scheduler.nanos() + PATIENCE.toNanos();
    do {
      TERMINATION.require(scheduler.nanos() < deadline, this::unfinished);
      scheduler.run(QUIET);
    } while (!unfinished().isEmpty());
    cluster.nodes().forEach(node -> node.owesLateReport = false);
  }

  private String unfinished() {
    State state = cluster.commitChecker.latest();
    List<String> left = new ArrayList<>();
    state.open().values().forEach(transaction -> left.add(TraceFormat.of(transaction)));
    state.unconfirmed().keys().forEach(index -> left.add(index + " is unconfirmed"));
    state.rollouts().open().values().stream()
        .filter(rollout -> rollout.status() != Rollout.Status.PAUSED)
        .forEach(rollout -> left.add(TraceFormat.of(rollout)));
    for (Target target : state.targets().values()) {
      if (target.syncState(false) != SyncState.SYNC_STATE_SYNCHRONIZED
          || target.master().isEmpty()
          || !target.mastership().getSuccessor().isEmpty()
          || Work.next(state, target).isPresent()) {
        left.add(TraceFormat.of(target));
      }
    }
    for (FakeNode node : cluster.nodes()) {
      if (!node.host().isRunning() || !node.link().holdsLease() || !node.state().isCreated()) {
        left.add(node.id() + " is not at work");
      }
    }
    if (!operators.haveAllAnswers()) {
      left.add("a client has no answer");
    }
    return String.join("\n", left);
  }
}
