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

  @Test
  void largeTransactionsLeaveTheHistorySoonerButTheLatestStays() throws IOException {
    try (Fleet fleet = Fleet.start(1);
        LocalCluster cluster = LocalCluster.start(folder, 1, HistoryLimitTest::oneMebibyte)) {
      Api api = cluster.api();
      api.add(fleet);
      long first = api.set("device-1", motd('a', 400));
      long second = api.set("device-1", motd('b', 400));
      eventually(() -> assertThat(history(cluster)).containsExactly(second));
      long third = api.set("device-1", motd('c', 1500));
      eventually(() -> assertThat(history(cluster)).containsExactly(third));

      assertThat(refusal(() -> api.rollback(first)).getCode()).isEqualTo(Status.Code.OUT_OF_RANGE);
      api.rollback(third);
      assertThat(fleet.device(0).value("/system/motd").orElseThrow()).startsWith("bbb");
    }
  }

  @Test
  void largeTransactionsCannotPileUpForADeviceThatIsDown() throws IOException {
    try (Fleet fleet = Fleet.start(2);
        LocalCluster cluster = LocalCluster.start(folder, 1, HistoryLimitTest::oneMebibyte)) {
      cluster.api().add(fleet);
      fleet.device(0).down();
      Api api = cluster.api().with("lockstep-wait", "committed");
      long first = api.set("device-1", motd('a', 700));

      Status refused = refusal(() -> api.set("device-1", motd('b', 700)));

      assertThat(refused.getCode()).isEqualTo(Status.Code.RESOURCE_EXHAUSTED);
      assertThat(refused.getDescription())
          .isEqualTo(
              "the limit of 1 MiB of unfinished transactions is reached; the first is " + first);
      cluster.api().set("device-2", "/system/motd=small");
      fleet.device(0).up();
      eventually(() -> api.set("device-1", motd('b', 700)));
    }
  }

  @Test
  void norCanFinishedOnesThatAnAbortWouldNeed() throws IOException {
    try (Fleet fleet = Fleet.start(2);
        LocalCluster cluster = LocalCluster.start(folder, 1, HistoryLimitTest::oneMebibyte)) {
      Api api = cluster.api();
      api.add(fleet);
      fleet.device(0).down();
      api.with("lockstep-wait", "committed").change("*", "/system/motd=both");
      api.set("device-2", motd('a', 700));
      api.set("device-2", motd('b', 700));

      assertThat(refusal(() -> api.set("device-2", motd('c', 700))).getDescription())
          .contains("1 MiB of unfinished transactions");
      api.set("device-2", "/system/hostname=small");
    }
  }

  private static void oneMebibyte(NodeOptions options) {
    options.policy(Policy.DEFAULT.holding(1 << 20));
  }

  private static String motd(char letter, int kibibytes) {
    return "/system/motd=" + String.valueOf(letter).repeat(kibibytes << 10);
  }

  private static List<Long> history(LocalCluster cluster) {
    return cluster.node("n1").backend().state().history().keys();
  }
}
