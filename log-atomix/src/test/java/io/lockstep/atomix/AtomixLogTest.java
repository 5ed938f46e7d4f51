package io.lockstep.atomix;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.log.LogCluster;
import io.lockstep.controller.log.LogContract;
import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.log.LogFailure;
import io.lockstep.controller.log.ReplicatedLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** The contract, and what is peculiar to this engine. */
class AtomixLogTest extends LogContract {
  @Override
  protected LogEngine engine() {
    return new AtomixEngine();
  }

  @Test
  void itsMembersAreFixed() throws IOException {
    start(1);

    assertThat(logs.log(logs.leader()).changeMembers(new TreeMap<>(Map.of("n2", "127.0.0.1:1"))))
        .failsWithin(LocalCluster.PATIENCE)
        .withThrowableThat()
        .withCauseInstanceOf(LogFailure.class)
        .withMessageContaining("cannot add or remove nodes");
    logs.close();
    try (LogCluster grown = new LogCluster(engine(), folder, 2)) {
      assertThatThrownBy(() -> grown.start("n1", "")).hasMessageContaining("nodes are [n1]");
    }
  }

  @Test
  void aFounderFromAnotherBackupTakesNoPart() throws IOException {
    logs = new LogCluster(engine(), folder, 3);
    logs.start("n3", "another");
    logs.startAll().append("a", 3, 0);

    assertThat(logs.log("n3").leader()).isEmpty();
    assertThat(logs.machine("n3").words()).isEmpty();
  }

  @Test
  void aNodeThatLostItsSnapshotSaysSoAndIsRefilledOnAnEmptyFolder() throws IOException {
    start(3);
    List<String> words =
        logs.append("a", 3 * LogCluster.SNAPSHOT_EVERY, ReplicatedLog.MAX_APPEND_BYTES);
    logs.awaitAll(words);
    String victim = logs.others(logs.leader()).get(0);
    eventually(() -> assertThat(logs.folder(victim).resolve("atomix-1.log")).doesNotExist());
    logs.stop(victim);
    try (var snapshots = Files.newDirectoryStream(logs.folder(victim), "*.snapshot")) {
      for (Path snapshot : snapshots) {
        Files.delete(snapshot);
      }
    }

    assertThatThrownBy(logs::startAll)
        .isInstanceOf(LogFailure.class)
        .hasMessageContaining("lacks the snapshot");

    MoreFiles.deleteRecursively(logs.folder(victim), RecursiveDeleteOption.ALLOW_INSECURE);
    logs.startAll().awaitAll(words);
  }
}
