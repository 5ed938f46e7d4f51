package io.lockstep.controller;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.SyncState;
import io.lockstep.api.v1.Target;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.security.SecurityOptions;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Counts, at the devices, how often three nodes together try a password that is refused. */
@Tag("integration")
@Tag("long")
class LoginTest {
  private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

  @TempDir Path folder;
  private volatile Instant now = START;
  private Path password;
  private Fleet fleet;
  private LocalCluster cluster;

  @BeforeEach
  void start() throws IOException {
    password = Files.createDirectory(folder.resolve("secrets")).resolve("password");
    Files.writeString(password, "old");
    fleet = Fleet.of(4).password("admin", "old").start();
    SecurityOptions security =
        new SecurityOptions().secrets(List.of(password.getParent()), List.of());
    cluster =
        LocalCluster.start(folder, 3, options -> options.security(security).loginClock(() -> now));
    eventually(
        () ->
            assertThat(cluster.ids())
                .allMatch(id -> cluster.node(id).backend().state().format() > 1));
  }

  @AfterEach
  void stop() {
    cluster.close();
    fleet.close();
  }

  @Test
  void aRefusedPasswordIsTriedSeldomThroughAFailoverAndANewOneAtOnce() throws IOException {
    fleet.device(1).answerFailedLoginsWith(Status.Code.PERMISSION_DENIED);
    fleet.device(3).answerFailedLoginsWith(Status.Code.PERMISSION_DENIED);
    // Two devices change their password while they are idle, and two before they are added.
    fleet.devices().subList(0, 2).forEach(this::add);
    awaitSynchronized();
    for (Device device : fleet.devices()) {
      device.changePassword("new");
      device.lockAccountAfter(5);
    }
    fleet.devices().subList(2, 4).forEach(this::add);
    readThroughEveryNode();
    awaitBlocksBeyond(now);
    List<Long> tries = failedLogins();

    String master = cluster.api().target("device-1").getMaster();
    cluster.kill(master);
    eventually(
        () ->
            assertThat(cluster.api().allTargets())
                .map(Target::getMaster)
                .doesNotContain(master, ""));
    readThroughEveryNode();
    cluster.startAll();
    readThroughEveryNode();
    assertThat(failedLogins()).isEqualTo(tries).allMatch(count -> count > 0);

    now = START.plusSeconds(599);
    awaitBlocksBeyond(now);
    readThroughEveryNode();
    assertThat(failedLogins()).isNotEqualTo(tries).allMatch(count -> count < 5);

    Files.writeString(password, "new");
    awaitSynchronized();
    assertThat(cluster.api().change("*", "/system/hostname=a").getStatus())
        .isEqualTo(TransactionStatus.APPLIED);
  }

  private void add(Device device) {
    TargetSpec.Builder spec = Api.spec(device).putDialectSettings("get-root", "top-level");
    spec.getSecurityBuilder().setUsername("admin").setPassword("file:" + password);
    cluster.api().add(spec);
  }

  private void readThroughEveryNode() {
    for (String id : cluster.ids()) {
      Api api = cluster.api(id);
      eventually(
          () ->
              assertThat(
                      api.targets()
                          .checkDrift(CheckDriftRequest.getDefaultInstance())
                          .getErrorsMap()
                          .values())
                  .hasSize(4)
                  .allMatch(error -> error.contains("the device refused the login")));
      for (Device device : fleet.devices()) {
        GetRequest get =
            Api.getOf(device.name(), "/system").setType(GetRequest.DataType.STATE).build();
        eventually(
            () ->
                assertThat(Api.refusal(() -> api.gnmi().get(get)).getDescription())
                    .contains("wrong username or password"));
      }
    }
  }

  /** Until each target shows its refusal, and each node knows of a block that lasts. */
  private void awaitBlocksBeyond(Instant time) {
    eventually(
        () -> {
          assertThat(cluster.api().allTargets())
              .map(Target::getReason)
              .allMatch(reason -> reason.contains("refused the login"));
          for (String id : cluster.ids()) {
            assertThat(cluster.node(id).backend().state().targets().values())
                .allMatch(
                    target -> target.stored().getRefusedLogin().getUntil() > time.toEpochMilli());
          }
        });
  }

  private void awaitSynchronized() {
    eventually(
        () ->
            assertThat(cluster.api().allTargets())
                .map(Target::getSyncState)
                .containsOnly(SyncState.SYNC_STATE_SYNCHRONIZED));
  }

  private List<Long> failedLogins() {
    return fleet.devices().stream().map(Device::failedLoginCount).toList();
  }
}
