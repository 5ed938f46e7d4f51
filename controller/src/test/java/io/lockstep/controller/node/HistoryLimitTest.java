package io.lockstep.controller.node;

import static io.lockstep.controller.Api.refusal;
import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.GetConfigurationRequest;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.Api;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.state.State;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("integration")
class HistoryLimitTest {
  private static final String USER = "/system/users/user[name=eve]";

  @TempDir Path folder;
  private Fleet fleet;
  private LocalCluster cluster;

  @AfterEach
  void stop() {
    Stream.ofNullable(cluster).forEach(LocalCluster::close);
    Stream.ofNullable(fleet).forEach(Fleet::close);
  }

  @Test
  void oldTransactionsGoButNeitherUnfinishedWorkNorDeletions() throws IOException {
    StateLimits three = StateLimits.DEFAULT.withRetention(3, Duration.ofDays(1), 100);
    start(2, options -> options.limits(three).snapshotEvery(5));
    Device device = fleet.device(0);
    fleet.device(1).down();
    long waiting =
        cluster.api().with("lockstep-wait", "committed").set("device-2", "/system/motd=waiting");
    cluster.api().change("device-1", USER + "/role=admin");
    long removal = cluster.api().change("device-1", "delete " + USER).getIndex();
    for (int i = 0; i < 5; i++) {
      cluster.api().change("device-1", "/system/motd=" + i);
    }
    eventually(() -> assertThat(state().history().size()).isEqualTo(3));
    cluster.restartAll();

    Api api = cluster.api();
    for (Status status :
        List.of(
            refusal(() -> api.rollback(removal)),
            refusal(() -> api.configurations().getConfiguration(before(removal))))) {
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

  @Test
  void largeTransactionsLoseTheirValuesAndPushNoOthersOut() throws IOException {
    start(2, HistoryLimitTest::oneMebibyte);
    Api api = cluster.api();
    long small = api.set("device-2", "/system/motd=small");
    long first = api.set("device-1", motd('a', 400));
    long latest = api.set("device-1", motd('b', 1500));
    long invalid =
        api.change("device-1", motd('c', 900), "/interfaces/interface[name=eth1]/vlan=99")
            .getIndex();
    eventually(() -> assertThat(trimmed()).containsExactly(first, invalid));
    cluster.restartAll();

    Api again = cluster.api();
    assertThat(again.transaction(first).getStatus()).isEqualTo(TransactionStatus.APPLIED);
    assertThat(again.transaction(first).getWarningsList())
        .singleElement(InstanceOfAssertFactories.STRING)
        .startsWith("there is no diff");
    assertThat(again.rollback(small).getStatus()).isEqualTo(TransactionStatus.APPLIED);
    again.rollback(latest);
    assertThat(fleet.device(0).value("/system/motd").orElseThrow()).startsWith("aaa");
    for (Status status :
        List.of(
            refusal(() -> again.rollback(first)),
            refusal(() -> again.configurations().getConfiguration(before(first))))) {
      assertThat(status.getCode()).isEqualTo(Status.Code.OUT_OF_RANGE);
      assertThat(status.getDescription()).contains("are no longer kept", "16th of the heap");
    }
  }

  @Test
  void anAbortedOneWithoutItsValuesHoldsUpNoCheckOfDrift() throws IOException {
    start(2, HistoryLimitTest::oneMebibyte);
    Api api = cluster.api();
    fleet.device(1).down();
    long open = api.with("lockstep-wait", "committed").change("*", "/system/hostname=a").getIndex();
    eventually(() -> assertThat(api.target("device-1").getAppliedIndex()).isEqualTo(open));
    fleet.device(0).refuse();
    long refused = api.change("device-1", motd('a', 600)).getIndex();
    eventually(() -> assertThat(trimmed()).containsExactly(refused));

    var check = CheckDriftRequest.newBuilder().addTargets("device-1").build();

    assertThat(api.targets().checkDrift(check).getErrorsMap()).isEmpty();
  }

  @Test
  void transactionsOnManyTargetsLeaveTheHistorySooner() throws IOException {
    StateLimits fourOfThem = StateLimits.DEFAULT.withBytes(4 * 5 * 500);
    start(5, options -> options.limits(fourOfThem));
    long last = 0;
    for (int i = 0; i < 8; i++) {
      last = cluster.api().change("*", "/system/motd=" + i).getIndex();
    }

    List<Long> kept = List.of(last - 3, last - 2, last - 1, last);
    eventually(() -> assertThat(state().history().keys()).isEqualTo(kept));
  }

  @Test
  void largeTransactionsCannotPileUpForADeviceThatIsDown() throws IOException {
    start(2, HistoryLimitTest::oneMebibyte);
    fleet.device(0).down();
    Api api = cluster.api().with("lockstep-wait", "committed");
    long first = api.set("device-1", motd('a', 700));

    Status refused = refusal(() -> api.set("device-1", motd('b', 700)));

    assertThat(refused.getCode()).isEqualTo(Status.Code.RESOURCE_EXHAUSTED);
    assertThat(refused.getDescription())
        .isEqualTo(
            "the limit of 1 MiB of unfinished transactions is reached; the first is " + first);
    api.set("device-1", "/system/hostname=small");
    cluster.api().set("device-2", "/system/motd=small");
    fleet.device(0).up();
    eventually(() -> api.set("device-1", motd('b', 700)));
  }

  @Test
  void aPileForOneDeviceLeavesRoomForOthersUpToTwiceTheLimit() throws IOException {
    start(2, HistoryLimitTest::oneMebibyte);
    Api api = cluster.api();
    fleet.device(0).down();
    api.with("lockstep-wait", "committed").set("device-1", motd('a', 150));

    api.set("device-2", motd('b', 50));

    assertThat(refusal(() -> api.set("device-2", motd('c', 150))).getDescription())
        .contains("1 MiB of unfinished transactions");
  }

  @Test
  void finishedOnesThatAnAbortWouldNeedCountTooAndCostOtherTargetsNothing() throws IOException {
    start(4, HistoryLimitTest::oneMebibyte);
    Api api = cluster.api();
    fleet.device(0).down();
    ChangeRequest.Builder both = Api.changeOf("device-1", "/system/hostname=both");
    both.getChangesBuilder(0).addTargets("device-2");
    api.with("lockstep-wait", "committed").transactions().change(both.build());
    api.set("device-2", motd('a', 600));
    api.set("device-2", motd('b', 600));
    long unpinned = api.set("device-4", motd('c', 600));
    api.set("device-3", motd('d', 3));
    long exempt = api.set("device-3", motd('e', 3));
    eventually(() -> assertThat(trimmed()).containsExactly(unpinned));

    assertThat(refusal(() -> api.set("device-2", motd('f', 3))).getDescription())
        .contains("1 MiB of unfinished transactions");
    // Small as they are, each of these pins the 600 KiB that it takes away or brings back.
    long deletion = api.set("device-2", "delete /system/motd");
    eventually(() -> assertThat(trimmed()).contains(exempt));
    api.rollback(deletion);
    // The latest large change is exempt from the limit. This one keeps the exemption off device-2.
    api.set("device-3", motd('g', 3));
    assertThat(refusal(() -> api.set("device-2", "delete /system/motd")).getDescription())
        .contains("1 MiB of unfinished transactions");
  }

  private void start(int devices, Consumer<NodeOptions> settings) throws IOException {
    fleet = Fleet.start(devices);
    cluster = LocalCluster.start(folder, 1, settings);
    cluster.api().add(fleet);
  }

  private static void oneMebibyte(NodeOptions options) {
    options.limits(StateLimits.DEFAULT.withBytes(1 << 20));
  }

  private static String motd(char letter, int kibibytes) {
    return "/system/motd=" + String.valueOf(letter).repeat(kibibytes << 10);
  }

  private static GetConfigurationRequest before(long index) {
    return GetConfigurationRequest.newBuilder().setTarget("device-1").setAtIndex(index - 1).build();
  }

  private List<Long> trimmed() {
    State state = state();
    return state.history().keys().stream()
        .filter(each -> state.require(each).edits().isEmpty())
        .toList();
  }

  private State state() {
    return cluster.node("n1").backend().state();
  }
}
