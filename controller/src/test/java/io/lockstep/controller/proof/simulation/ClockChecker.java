package io.lockstep.controller.proof.simulation;

import static io.lockstep.controller.proof.Promise.TERMINATION;

import io.lockstep.controller.core.state.State;
import java.time.Duration;

/** Compares the cluster's clock with the scheduler's, which is the true elapsed time. */
final class ClockChecker {
  /** How much faster or slower than true time a node's monotonic clock may run. */
  private static final double DRIFT = 0.04;

  /** How old the last entry of an idle cluster can be. */
  private static final Duration IDLE = Duration.ofSeconds(6);

  private final Scheduler scheduler;
  private long lastCommit;
  private long commitBefore;

  ClockChecker(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  /** Requires that no timer ends early. An entry is decided after the previous one commits. */
  void committed(State before, State after) {
    long now = scheduler.nanos() / 1_000_000;
    long step = after.time() - before.time();
    TERMINATION.require(
        !before.isCreated() || (step >= 0 && step <= (now - commitBefore) * (1 + DRIFT) + 2),
        () -> "the clock moved by %d ms within %d ms".formatted(step, now - commitBefore));
    commitBefore = lastCommit;
    lastCommit = now;
  }

  /** Requires that a calm cluster's clock keeps pace, and shows its leader's time of day. */
  static void requireRunning(Cluster cluster) {
    Duration span = IDLE.multipliedBy(2);
    long start = cluster.commitChecker.latest().time();
    cluster.scheduler.run(span);
    State state = cluster.commitChecker.latest();
    TERMINATION.require(
        state.time() - start >= span.minus(IDLE).toMillis() * (1 - DRIFT),
        () -> "the clock moved by only %d ms in %s".formatted(state.time() - start, span));
    long shown = state.timeOfDay(state.time());
    TERMINATION.require(
        cluster.nodes().stream()
            .anyMatch(node -> Math.abs(node.host().timeOfDay() - shown) <= IDLE.toMillis()),
        () -> "the time shown is no node's time of day");
  }
}
