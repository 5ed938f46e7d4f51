package io.lockstep.controller;

import static io.lockstep.controller.Api.refusal;
import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.CheckDriftResponse;
import io.lockstep.api.v1.GetStatusRequest;
import io.lockstep.api.v1.SyncState;
import io.lockstep.api.v1.Target;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three nodes and a fleet, through the loss of nodes. */
@Tag("integration")
class FailoverTest {
  @TempDir Path folder;
  private Fleet fleet;
  private LocalCluster cluster;

  @BeforeEach
  void start() throws IOException {
    fleet = Fleet.start(6);
    cluster = LocalCluster.start(folder, 3, options -> options.snapshotEvery(20));
    cluster.api().add(fleet);
  }

  @AfterEach
  void stop() {
    cluster.close();
    fleet.close();
  }

  @Test
  void theLeadersTargetsMoveToNewTermsAndComeBackWithIt() {
    eventually(() -> assertThat(masters()).containsExactly("n1", "n1", "n2", "n2", "n3", "n3"));
    for (String id : cluster.ids()) {
      long index = cluster.api(id).change("*", "/system/hostname=by-" + id).getIndex();
      eventually(
          () ->
              assertThat(cluster.api().transaction(index).getStatus())
                  .isEqualTo(TransactionStatus.APPLIED));
      assertThat(fleet.devices())
          .allMatch(device -> device.value("/system/hostname").equals(Optional.of("by-" + id)));
    }
    String leader = cluster.leader();
    List<Target> before = cluster.api().allTargets();

    cluster.kill(leader);

    Api keyed = cluster.api().with("idempotency-key", "after the crash");
    eventually(
        () ->
            assertThat(keyed.change("*", "/system/motd=survived").getStatus())
                .isEqualTo(TransactionStatus.APPLIED));
    assertThat(fleet.devices()).allMatch(device -> device.value("/system/motd").isPresent());
    for (Target was : before) {
      Target is = cluster.api().target(was.getSpec().getName());
      assertThat(is.getMaster()).isNotEqualTo(leader);
      assertThat(is.getTerm())
          .isGreaterThanOrEqualTo(was.getTerm() + (was.getMaster().equals(leader) ? 1 : 0));
    }

    cluster.startAll();

    eventually(() -> assertThat(masters()).containsExactly("n1", "n1", "n2", "n2", "n3", "n3"));
    assertThat(cluster.api(leader).get("device-1", "/system/motd")).isEqualTo("\"survived\"");
    for (String id : cluster.ids()) {
      CheckDriftRequest all = CheckDriftRequest.getDefaultInstance();
      assertThat(cluster.api(id).targets().checkDrift(all).getErrorsMap()).isEmpty();
    }
  }

  @Test
  void changesForADeviceThatIsDownOutlastARestartOfEveryNode() {
    Device device = fleet.device(0);
    device.down();
    long first =
        cluster
            .api()
            .with("lockstep-wait", "committed")
            .set("device-1", "/system/motd=first", "/system/domain=kept");

    cluster.restartAll();
    long second =
        cluster.api().with("lockstep-wait", "committed").set("device-1", "/system/motd=second");
    device.restartEmpty();

    eventually(
        () -> assertThat(cluster.api().target("device-1").getAppliedIndex()).isEqualTo(second));
    assertThat(second).isEqualTo(first + 1);
    assertThat(device.value("/system/motd")).contains("second");
    assertThat(device.value("/system/domain")).contains("kept");
    assertThat(
            device.sets().stream()
                .map(set -> set.request().toString())
                .filter(text -> text.contains("motd")))
        .satisfiesExactly(
            one -> assertThat(one).contains("first"), two -> assertThat(two).contains("second"));
  }

  @Test
  void withNoMajorityOnlyWeakReadsAreAnswered() {
    String leader = cluster.leader();
    Api api = cluster.api(leader);
    api.set("device-1", "/system/motd=last");
    String token = api.trailer("lockstep-session");

    cluster.ids().stream().filter(id -> !id.equals(leader)).forEach(cluster::kill);

    assertThat(refusal(() -> api.get("device-1", "/system/motd")).getCode())
        .isEqualTo(Status.Code.UNAVAILABLE);
    Api bounded =
        api.with("lockstep-consistency", "bounded").with("lockstep-max-staleness", "1000");
    assertThat(refusal(() -> bounded.get("device-1", "/system/motd")).getCode())
        .isEqualTo(Status.Code.UNAVAILABLE);
    assertThat(refusal(() -> api.set("device-1", "/system/motd=lost")).getCode())
        .isEqualTo(Status.Code.UNAVAILABLE);
    for (String level : List.of("prefix", "eventual", "session")) {
      assertThat(
              api.with("lockstep-consistency", level)
                  .with("lockstep-session", token)
                  .get("device-1", "/system/motd"))
          .isEqualTo("\"last\"");
    }
    assertThat(cluster.node(leader).backend().leader().holdsLease()).isFalse();
    assertThat(api.cluster().getStatus(GetStatusRequest.getDefaultInstance()).getLeader())
        .isEmpty();
  }

  @Test
  void aNodeThatRestartsAloneAnswersWeakReadsFromItsSnapshot() {
    for (int i = 1; i <= 40; i++) {
      cluster.api().set("device-1", "/system/motd=m" + i, "/system/hostname=m" + i);
    }
    cluster.ids().forEach(cluster::kill);

    cluster.start("n1");

    Api weak = cluster.api("n1").with("lockstep-consistency", "prefix");
    eventually(
        () ->
            assertThat(weak.get("device-1", "/system"))
                .matches("\\{\"demo:hostname\":(\"m\\d+\"),\"demo:motd\":\\1}"));
  }

  @Test
  void triesOfOneKeyOnEveryNodeMakeOneTransaction() {
    List<CompletableFuture<Transaction>> tries = new ArrayList<>();
    ExecutorService clients = Executors.newCachedThreadPool();
    for (int round = 0; round < 3; round++) {
      for (String id : cluster.ids()) {
        Api api = cluster.api(id).with("idempotency-key", "the one");
        tries.add(
            CompletableFuture.supplyAsync(
                () -> api.change("device-2", "/system/motd=once"), clients));
      }
    }
    clients.shutdown();

    assertThat(tries.stream().map(one -> one.join().getIndex()).distinct()).hasSize(1);
    assertThat(fleet.device(1).value("/system/motd")).contains("once");
    assertThat(
            refusal(
                    () ->
                        cluster
                            .api()
                            .with("idempotency-key", "the one")
                            .change("device-2", "/system/motd=other"))
                .getCode())
        .isEqualTo(Status.Code.FAILED_PRECONDITION);
  }

  @Test
  void aReadingOfADeviceOutlastsItsTargetsMoveToAnotherMaster() {
    eventually(() -> assertThat(masters()).containsExactly("n1", "n1", "n2", "n2", "n3", "n3"));
    eventually(
        () ->
            assertThat(cluster.api().target("device-1").getSyncState())
                .isEqualTo(SyncState.SYNC_STATE_SYNCHRONIZED));
    String master = cluster.api().target("device-1").getMaster();
    Device device = fleet.device(0);
    device.lag(Duration.ofHours(1));
    Api api = cluster.api(master);
    CompletableFuture<CheckDriftResponse> check =
        CompletableFuture.supplyAsync(
            () ->
                api.targets()
                    .checkDrift(CheckDriftRequest.newBuilder().addTargets("device-1").build()));
    eventually(() -> assertThat(device.waitingCalls()).isPositive());

    cluster.node(master).backend().leader().drain();
    eventually(() -> assertThat(api.target("device-1").getMaster()).isNotEqualTo(master));
    device.heal();

    assertThat(check.join().getErrorsMap()).isEmpty();
  }

  private List<String> masters() {
    return cluster.api().allTargets().stream().map(Target::getMaster).sorted().toList();
  }
}
