package io.lockstep.controller.proof.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.controller.cluster.LeaseTiming;
import io.lockstep.controller.core.retention.StateLimits;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** A leader that is cut off loses its targets soon, but never while it still holds its lease. */
class SuccessionTest {
  private static final int SEEDS = 30;
  private static final Duration STEP = Duration.ofMillis(5);

  @Test
  void itsLeaseRunsOutDuringTheElection() {
    assertThat(untilGivenUp(new Scheduler(1, false), log -> {}))
        .isLessThan(LeaseTiming.DEFAULT.electionTimeout().plus(LeaseTiming.DEFAULT.lease()));
  }

  @Test
  void aSuccessorWaitsForTheLeaseHoweverSoonItIsElected() {
    for (long seed = 1; seed <= SEEDS; seed++) {
      Scheduler scheduler = new Scheduler(seed, true);
      double lagging = seed % 2 * 0.5;
      scheduler.after(
          Duration.ofSeconds(3), () -> scheduler.setOdds(Fault.LAGGING_FOLLOWER, lagging));
      untilGivenUp(scheduler, FakeLog::elect);
    }
  }

  private static Duration untilGivenUp(Scheduler scheduler, Consumer<FakeLog> atTheCut) {
    QuietLogs logs = new QuietLogs(scheduler);
    try (logs) {
      Cluster cluster = new Cluster(scheduler, 3, StateLimits.DEFAULT);
      scheduler.run(scheduler.millis(5000, 5500));
      FakeNode old = cluster.network.nodes().get(cluster.log.leader());
      assertThat(old.link().holdsLease()).isTrue();
      cluster.network.partition(List.of(old.id()));
      atTheCut.accept(cluster.log);
      Duration taken = Duration.ZERO;
      while (cluster.nodes().stream().allMatch(node -> isLive(old, node))) {
        scheduler.run(STEP);
        taken = taken.plus(STEP);
        assertThat(taken).isLessThan(Duration.ofSeconds(10));
      }
      assertThat(old.link().holdsLease()).as("the lease of a node that was given up").isFalse();
      return taken;
    }
  }

  private static boolean isLive(FakeNode member, FakeNode seenBy) {
    return seenBy.state().members().require(member.id()).getLive();
  }
}
