package io.lockstep.controller.node;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.v1.AcknowledgeRequest;
import io.lockstep.api.v1.AddTargetsRequest;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.Api;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.cluster.Replica;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.log.ReplicatedLog;
import io.lockstep.model.change.Config;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.Refusal;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Every release must open the data folder and the backup that the first one wrote. If this test
 * fails, mend the code: users have such files too.
 */
class FormatOneTest {
  private static final Path FIXTURES = Path.of("src/test/resources/format-1");

  @TempDir Path folder;

  /** With the log alone, since a whole node would call the devices of long ago. */
  @Test
  void theDataFolderOpens() throws Exception {
    try (FileSystem zip = FileSystems.newFileSystem(FIXTURES.resolve("data.zip"))) {
      Folders.copy(zip.getPath("/"), folder);
    }
    Replica replica = new Replica();
    try (DataFolder data = DataFolder.open(folder, "n1", "ratis");
        ReplicatedLog log = BareNode.openLog(data, replica)) {
      eventually(() -> assertThat(log.leadingTerm()).isPositive());
      assertStory(replica.state());
    }
  }

  @Test
  void theBackupRestores() throws IOException {
    assertStory(Backups.restore(FIXTURES.resolve("lockstep.backup"), folder));
  }

  private static void assertStory(State state) {
    assertThat(LongStream.rangeClosed(1, state.lastTransaction()).mapToObj(state::require))
        .map(transaction -> transaction.type() + " " + transaction.status())
        .containsExactly(
            "IMPORT APPLIED",
            "CHANGE APPLIED",
            "CHANGE APPLIED",
            "CHANGE APPLIED",
            "ROLLBACK APPLIED",
            "CHANGE ABORTED",
            "CHANGE COMMITTED");
    Target first = state.targets().require("device-1");
    assertThat(json(first.committed()))
        .contains(
            "\"hostname\":\"imported\"",
            "\"dns\":[\"b\",\"a\"]",
            "\"mtu\":9000",
            "\"enabled\":true",
            "\"motd\":\"kept\"")
        .doesNotContain("gone", "mistake", "refused")
        .isEqualTo(json(first.applied()));
    Target second = state.targets().require("device-2");
    assertThat(json(second.committed())).contains("\"motd\":\"waiting\"");
    assertThat(json(second.applied())).contains("\"motd\":\"kept\"");
    assertThat(state.models().keys()).containsExactly("demo");
    assertThat(state.consumers().require("audit")).isEqualTo(2);
    assertThat(LongStream.range(1, state.events().next()).mapToObj(state.events()::get))
        .anyMatch(
            event ->
                event.getTransaction().getIndex() == 6
                    && event.getTransaction().getStatus() == TransactionStatus.ABORTED);
    assertThat(state.keys().counted()).isEqualTo(1);
  }

  private static String json(Config config) {
    return JsonWriter.ietf(io.lockstep.model.tree.Path.ROOT, config.root());
  }

  /**
   * How the fixtures were made. A new format gets a copy of this class, and fixtures of its own.
   */
  @Test
  @EnabledIfSystemProperty(named = "fixtures.write", matches = "true")
  void writeTheFixtures() throws IOException {
    assertThat(State.FORMAT).isEqualTo(1);
    Files.createDirectories(FIXTURES);
    AtomicInteger snapshotEvery = new AtomicInteger(3);
    try (Fleet fleet = Fleet.start(2);
        LocalCluster cluster =
            LocalCluster.start(
                folder, 1, o -> o.peers(Map.of()).snapshotEvery(snapshotEvery.get()))) {
      fleet.device(0).change("/system/hostname", "imported");
      cluster.api().add(Api.spec(fleet.device(0)));
      cluster
          .api()
          .targets()
          .addTargets(
              AddTargetsRequest.newBuilder()
                  .addTargets(Api.spec(fleet.device(1)))
                  .setNoImport(true)
                  .build());
      cluster
          .api()
          .with("idempotency-key", "first")
          .change(
              "*",
              "/system/motd=kept",
              "/system/dns=[\"b\",\"a\"]",
              "/system/users/user[name=gone]/role=admin",
              "/interfaces/interface[name=e1]/mtu=9000",
              "/interfaces/interface[name=e1]/enabled=true");
      eventually(() -> assertThat(Folders.find(folder, "snapshot.*md5")).isNotEmpty());
      snapshotEvery.set(NodeOptions.DEFAULT_SNAPSHOT_EVERY);
      cluster.restartAll();
      goOn(cluster.api(), fleet);
      Files.write(FIXTURES.resolve("lockstep.backup"), Folders.backup(cluster.api()));
    }
    Files.deleteIfExists(FIXTURES.resolve("data.zip"));
    try (FileSystem zip =
        FileSystems.newFileSystem(FIXTURES.resolve("data.zip"), Map.of("create", "true"))) {
      Folders.copy(folder.resolve("n1"), zip.getPath("/"));
    }
  }

  /** The part that only the log has, and no snapshot. */
  private static void goOn(Api api, Fleet fleet) {
    api.change("*", "delete /system/users/user[name=gone]");
    api.rollback(api.change("*", "/system/motd=mistake").getIndex());
    fleet.device(0).refuse(Refusal.ALWAYS.onlyTimes(1));
    api.change("*", "/system/motd=refused");
    fleet.device(1).down();
    api.with("lockstep-wait", "committed").change("device-2", "/system/motd=waiting");
    api.events()
        .acknowledge(AcknowledgeRequest.newBuilder().setConsumer("audit").setSequence(2).build());
  }
}
