package io.lockstep.controller;

import static io.lockstep.controller.LocalCluster.eventually;
import static io.lockstep.controller.RolloutClient.check;
import static io.lockstep.controller.RolloutClient.oneByOne;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.util.Durations;
import io.lockstep.api.v1.Check;
import io.lockstep.api.v1.CheckResult;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.StartRolloutRequest;
import io.lockstep.api.v1.Wave;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A rollout on three real nodes, whose leader dies in the middle of a soak. */
@Tag("integration")
@Tag("long")
class RolloutFailoverTest {
  private static final String ETH1 = "/interfaces/interface[name=eth1]";

  @Test
  void anotherMasterFindsTheFailureFromTheLoggedBaseline(@TempDir Path folder) throws IOException {
    try (Fleet fleet = Fleet.start(6);
        LocalCluster cluster = LocalCluster.start(folder, 3)) {
      fleet.devices().forEach(device -> device.change(ETH1 + "/enabled", "true"));
      cluster.api().add(fleet);
      StartRolloutRequest.Builder request = oneByOne("*", "/system/motd=hello");
      request.getOptionsBuilder().setSoak(Durations.fromHours(1)).setSettle(Durations.ZERO);
      request.getOptionsBuilder().getWavesBuilder(0).setCount(5);
      Check.Builder up = check("up", ETH1 + "/oper-status").setStays("up");
      String leader = cluster.leader();
      RolloutClient rollouts = new RolloutClient(cluster.api(cluster.follower()));

      // Most of these reads go through the other nodes, which are the devices' masters.
      Rollout tried =
          new RolloutClient(rollouts.api().with("lockstep-dry-run", "true")).start(request, up);
      assertThat(tried.getWaves(0).getChecks(0))
          .extracting(CheckResult::getStatus, CheckResult::getLeaves)
          .containsExactly(CheckResult.Status.PASSED, 5);

      long id = rollouts.start(request, up).getId();
      String orphan =
          rollouts.awaitWave(id, 1, Wave.Status.SOAKING).getWaves(0).getTargetsList().stream()
              .filter(name -> rollouts.api().target(name).getMaster().equals(leader))
              .findFirst()
              .orElse("device-1");
      cluster.kill(leader);
      fleet.find(orphan).orElseThrow().setState(ETH1 + "/oper-status", "down");

      eventually(() -> assertThat(rollouts.get(id).getStatus()).isEqualTo(Rollout.Status.UNDONE));
      assertThat(rollouts.get(id).getFailure().getTarget()).isEqualTo(orphan);
      assertThat(fleet.devices()).allMatch(device -> device.value("/system/motd").isEmpty());
      assertThat(fleet.device(5).nonEmptySetCount()).isZero();
    }
  }
}
