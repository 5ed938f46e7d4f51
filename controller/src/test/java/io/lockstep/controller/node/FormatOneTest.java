package io.lockstep.controller.node;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.cluster.Replica;
import io.lockstep.controller.cluster.Snapshots;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.log.ReplicatedLog;
import io.lockstep.model.change.Config;
import io.lockstep.model.json.JsonWriter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Every release must open the data folder and the backup that the first one wrote. If this test
 * fails, mend the code: users have such files too. Up to commit 57df32e, this class also has the
 * code that wrote them.
 */
@Tag("integration")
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
    BackupRestore.restore(FIXTURES.resolve("lockstep.backup"), folder);
    try (DataFolder data = DataFolder.open(folder, "n1", "ratis");
        InputStream seed = data.openSeed()) {
      assertStory(Snapshots.readBackup(seed).contents());
    }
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
    assertThat(state.keys().clientKeyCount()).isEqualTo(1);
  }

  private static String json(Config config) {
    return JsonWriter.ietf(io.lockstep.model.tree.Path.ROOT, config.root());
  }
}
