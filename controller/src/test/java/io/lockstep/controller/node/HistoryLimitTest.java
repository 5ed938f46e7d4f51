package io.lockstep.controller.node;

import static io.lockstep.controller.Api.refusal;
import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.v1.GetConfigurationRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.core.Policy;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryLimitTest {
  private static final String USER = "/system/users/user[name=eve]";

  @TempDir Path folder;

  @Test
  void oldTransactionsGoButNeitherUnfinishedWorkNorDeletions() throws IOException {
    Policy three = Policy.DEFAULT.keeping(3, Duration.ofDays(1), 100);
    try (Fleet fleet = Fleet.start(2);
        LocalCluster cluster =
            LocalCluster.start(folder, 1, options -> options.policy(three).snapshotEvery(5))) {
      cluster.api().add(fleet);
      Device device = fleet.device(0);
      fleet.device(1).down();
      long waiting =
          cluster.api().with("lockstep-wait", "committed").set("device-2", "/system/motd=waiting");
      cluster.api().change("device-1", USER + "/role=admin");
      long removal = cluster.api().change("device-1", "delete " + USER).getIndex();
      for (int i = 0; i < 5; i++) {
        cluster.api().change("device-1", "/system/motd=" + i);
      }
      eventually(
          () -> assertThat(cluster.node("n1").backend().state().history().size()).isEqualTo(3));
      cluster.restartAll();

      Api api = cluster.api();
      GetConfigurationRequest old =
          GetConfigurationRequest.newBuilder()
              .setTarget("device-1")
              .setAtIndex(removal - 1)
              .build();
      for (Status status :
          List.of(
              refusal(() -> api.rollback(removal)),
              refusal(() -> api.configurations().getConfiguration(old)))) {
        assertThat(status.getCode()).isEqualTo(Status.Code.OUT_OF_RANGE);
        assertThat(status.getDescription()).contains("older than the history");
      }
      fleet.device(1).up();
      eventually(() -> assertThat(api.target("device-2").getAppliedIndex()).isEqualTo(waiting));

      // It boots from a configuration that was saved before the removal.
      device.down();
      device.change(USER + "/role", "admin");
      device.restartKeepingConfiguration();
      eventually(() -> assertThat(device.value(USER)).isEmpty());
    }
  }
}
