package io.lockstep.controller.node;

import static io.lockstep.controller.LocalCluster.eventually;
import static io.lockstep.controller.node.Folders.lastWords;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.api.v1.AddNodeRequest;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.GetStatusRequest;
import io.lockstep.api.v1.ResumeRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.Ports;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.TakenSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A cluster goes on after its backup and is lost, and a new one is made from the backup. */
@Tag("integration")
class RestoreTest {
  @TempDir static Path old;
  @TempDir Path folder;
  private static Fleet fleet;
  private static Path backup;
  private static long saved;

  @BeforeAll
  static void loseACluster() throws IOException {
    fleet = Fleet.start(2);
    try (LocalCluster cluster = LocalCluster.start(old, 1)) {
      cluster.api().add(fleet);
      // Several chunks of backup.
      cluster
          .api()
          .change("device-1", "/interfaces/interface[name=e1]/description=" + "x".repeat(400_000));
      saved =
          cluster
              .api()
              .with("idempotency-key", "before")
              .change("*", "/system/motd=saved")
              .getIndex();
      backup = Files.write(old.resolve("backup"), Folders.backup(cluster.api()));
      cluster.restartAll();
      cluster.api().change("*", "/system/motd=later");
      eventually(() -> assertThat(motds()).containsExactly("later", "later"));
    }
  }

  @AfterAll
  static void stop() {
    fleet.close();
  }

  @Test
  void aRestoredClusterShowsTheDriftAndSendsNothingUntilItIsResumed() throws IOException {
    try (LocalCluster cluster = LocalCluster.planned(folder, 3, options -> {})) {
      for (String id : List.of("n1", "n2", "n3")) {
        BackupRestore.restore(backup, cluster.data(id));
      }
      List<Long> sets = fleet.devices().stream().map(Device::setCount).toList();
      cluster.startAll();
      Api api = cluster.api();
      eventually(
          () ->
              assertThat(
                      api.targets()
                          .checkDrift(CheckDriftRequest.getDefaultInstance())
                          .getDriftList())
                  .map(
                      drift ->
                          drift.getTarget() + " " + drift.getIntended() + " " + drift.getActual())
                  .containsExactly("device-1 \"saved\" \"later\"", "device-2 \"saved\" \"later\""));
      assertThat(api.with("idempotency-key", "before").change("*", "/system/motd=saved").getIndex())
          .isEqualTo(saved);
      api.with("lockstep-wait", "committed")
          .targets()
          .checkDrift(
              CheckDriftRequest.newBuilder()
                  .addTargets("device-2")
                  .setAction(CheckDriftRequest.Action.ACCEPT)
                  .build());
      assertThat(api.cluster().getStatus(GetStatusRequest.getDefaultInstance()).getPaused())
          .isTrue();
      assertThat(
              Api.refusal(
                      () ->
                          api.gnmi()
                              .withDeadlineAfter(3, TimeUnit.SECONDS)
                              .set(Api.setOf("device-1", "/system/domain=waiting").build()))
                  .getDescription())
          .contains("is committed, and will be applied when the cluster is resumed");
      assertThat(fleet.devices()).map(Device::setCount).isEqualTo(sets);

      api.cluster().resume(ResumeRequest.getDefaultInstance());

      eventually(
          () ->
              assertThat(
                      api.cluster()
                          .getStatus(GetStatusRequest.getDefaultInstance())
                          .getUnfinished())
                  .isZero());
      eventually(() -> assertThat(motds()).containsExactly("saved", "later"));
      List<TakenSet> taken = fleet.device(1).sets();
      assertThat(taken.subList(sets.get(1).intValue(), taken.size()))
          .as("the Sets to the device whose drift was accepted")
          .noneMatch(set -> set.request().toString().contains("saved"));
      assertThat(Folders.find(folder, "restored.backup")).isEmpty();
    }
  }

  /** {@code -Drestore.mib} sets the size, and the heap must hold three times as much. */
  @Test
  @Timeout(value = 1, unit = TimeUnit.HOURS)
  void aBackupOfManyFramesIsRestored() throws IOException {
    LargeRestore.check(folder, "ratis", Long.getLong("restore.mib", 2) << 20);
  }

  @Test
  @Tag("long")
  void aNodeThatIsAddedLaterGetsTheBackupFromTheLog() throws IOException {
    try (LocalCluster cluster = LocalCluster.planned(folder, 1, options -> {})) {
      BackupRestore.restore(backup, cluster.data("n1"));
      cluster.startAll();

      String address = cluster.join("n2");
      cluster
          .api()
          .cluster()
          .addNode(AddNodeRequest.newBuilder().setId("n2").setLogAddress(address).build());

      eventually(
          () ->
              assertThat(cluster.api("n2").get("device-2", "/system/motd")).isEqualTo("\"saved\""));
    }
  }

  @Test
  void nodesOfWhichOnlySomeWereRestoredFoundNothing() throws IOException {
    try (LocalCluster cluster = LocalCluster.planned(folder, 3, options -> {})) {
      BackupRestore.restore(backup, cluster.data("n1"));
      List<Controller> nodes =
          List.of(cluster.start("n2"), cluster.start("n3"), cluster.start("n1"));
      for (Controller node : nodes) {
        assertThat(lastWords(node)).contains("do not start from the same backup");
        assertThat(node.backend().state().isCreated()).isFalse();
      }
    }
  }

  @Test
  void onlyASoundBackupIsRestoredAndOnlyIntoANewFolder() throws IOException {
    byte[] sound = Files.readAllBytes(backup);
    byte[] flipped = sound.clone();
    flipped[sound.length / 2] ^= 1;
    Path data = folder.resolve("data");
    for (byte[] bad :
        List.of(
            flipped,
            new byte[0],
            "some text".getBytes(UTF_8),
            Arrays.copyOf(sound, sound.length - 1),
            Arrays.copyOf(sound, sound.length + 1))) {
      Path file = Files.write(folder.resolve("bad"), bad);
      assertThatThrownBy(() -> BackupRestore.restore(file, data))
          .hasMessageContainingAll("is no backup", "damaged");
      assertThat(data).doesNotExist();
    }
    assertThatThrownBy(() -> BackupRestore.restore(backup, old.resolve("n1")))
        .hasMessageContaining("in use already");

    BackupRestore.restore(backup, data);
    try (DataFolder restored = DataFolder.open(data, "n1", "ratis")) {
      restored.requireSeedOfAtMost(sound.length);
      assertThatThrownBy(() -> restored.requireSeedOfAtMost(sound.length - 1))
          .hasMessageContaining("the restored backup is larger");
    }
    NodeOptions joining = new NodeOptions(data).peers(Map.of("n1", Ports.freeAddress())).join(true);
    assertThatThrownBy(() -> Controller.start(joining).close())
        .hasMessageContaining("leave out --join");
    Files.delete(data.resolve("restored.backup"));
    assertThatThrownBy(() -> Controller.start(new NodeOptions(data)).close())
        .hasMessageContaining("is not the backup that was restored");
  }

  private static List<String> motds() {
    return fleet.devices().stream().map(device -> device.value("/system/motd").orElse("")).toList();
  }
}
