package io.lockstep.controller.proof.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.log.Link;
import io.lockstep.api.log.Result;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.proof.Commands;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** A leader with a bug answers a master's report with INTERNAL. */
class RefusedReportTest {
  @Test
  void theReportIsResentEverMoreSeldomAndTheDeviceIsLeftAlone() {
    Scheduler scheduler = new Scheduler(1, false);
    QuietLogs logs = new QuietLogs(scheduler);
    try (logs) {
      Cluster cluster = new Cluster(scheduler, 1, StateLimits.DEFAULT);
      scheduler.run(Duration.ofSeconds(6));
      List<Duration> reportedAt = new ArrayList<>();
      cluster.answerInstead =
          command -> {
            if (!command.hasReport()) {
              return Optional.empty();
            }
            reportedAt.add(Duration.ofNanos(scheduler.nanos()));
            return Optional.of(Result.newBuilder().setRefusal(Result.Refusal.INTERNAL).build());
          };
      FakeDevice device = cluster.newDevice("a", false, false, false);
      cluster.nodes().get(0).link().decide(Commands.add(List.of(device.registration)).build());

      scheduler.run(Duration.ofMinutes(2));

      List<Duration> waits = new ArrayList<>();
      for (int i = 1; i < reportedAt.size(); i++) {
        waits.add(reportedAt.get(i).minus(reportedAt.get(i - 1)));
      }
      assertThat(waits).hasSizeBetween(10, 15);
      assertThat(waits.subList(0, 10)).isSorted().doesNotHaveDuplicates();
      assertThat(waits).allMatch(wait -> wait.toSeconds() <= 30);
      assertThat(device.heard).as("the master's announcement").hasSize(1);
      assertThat(isSynchronized(cluster)).isFalse();

      cluster.answerInstead = command -> Optional.empty();
      scheduler.run(Duration.ofSeconds(31));

      assertThat(isSynchronized(cluster)).isTrue();
    }
  }

  private static boolean isSynchronized(Cluster cluster) {
    return cluster.commitChecker.latest().targets().require("a").link().getSync() == Link.Sync.DONE;
  }
}
