package io.lockstep.controller.log.ratis;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.controller.log.ChecksummedFile;
import io.lockstep.controller.log.LogCluster;
import io.lockstep.controller.node.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A follower is started on a copy of its folder that lacks an entry which it acknowledged. */
@Tag("integration")
class OlderCopyTest {
  private static final String[] STEPS = {"is an older copy", "lockstep cluster remove"};

  @TempDir Path folder;
  private LogCluster logs;
  private String leader;
  private String copied;
  private String third;

  @BeforeEach
  void copyAFolderAndGoOn() throws IOException {
    logs = new LogCluster(new RatisEngine(), folder, 3).startAll();
    logs.append("early", 0);
    logs.awaitAll(List.of("early"));
    copied = logs.others(logs.leader()).get(0);
    logs.stop(copied);
    Folders.copy(logs.folder(copied), folder.resolve("copy"));
    logs.start(copied, "");
    logs.append("late", 0);
    logs.awaitAll(List.of("early", "late"));
    leader = logs.leader().equals(copied) ? logs.others(copied).get(0) : logs.leader();
    third = logs.others(copied).stream().filter(id -> !id.equals(leader)).findAny().orElseThrow();
  }

  @AfterEach
  void stop() {
    logs.close();
  }

  @Test
  void itIsRefusedAtItsStartAndAgainWhenNoOtherNodeRuns() throws IOException {
    awaitKnownTo(leader);
    putTheCopyBack();

    assertThatThrownBy(() -> logs.start(copied, "")).hasMessageContainingAll(STEPS);

    logs.close();
    assertThatThrownBy(() -> logs.start(copied, "")).hasMessageContainingAll(STEPS);
  }

  @Test
  @Tag("long")
  void aFollowerThatStartsLaterStopsItAndTheDocumentedOverrideStartsIt() throws IOException {
    awaitKnownTo(third);
    putTheCopyBack();
    logs.close();

    logs.start(copied, "");
    logs.start(third, "");

    eventually(() -> assertThat(logs.failures()).hasSize(1));
    assertThat(logs.failures().get(0)).hasMessageContainingAll(STEPS);
    assertThat(logs.log(third).leadingTerm()).isZero();

    logs.close();
    logs.failures().clear();
    for (String id : List.of(leader, copied, third)) {
      Files.deleteIfExists(logs.folder(id).resolve("progress.properties"));
    }
    logs.startAll().awaitAll(List.of("early", "late"));
  }

  /** Waits until a node has recorded that the copied node has come further than the copy. */
  private void awaitKnownTo(String node) throws IOException {
    Map<String, String> copy = ChecksummedFile.read(folder.resolve("copy/member.properties"));
    String key = "index." + copied + "@" + copy.get("disk");
    // The copy may hold a few more entries than it has recorded, such as those of an election.
    long beyond = Long.parseLong(copy.get("reached")) + 4;
    Path file = logs.folder(node).resolve("progress.properties");
    eventually(
        () -> {
          logs.append("late", 0);
          assertThat(file).exists();
          assertThat(Long.parseLong(ChecksummedFile.read(file).getOrDefault(key, "0")))
              .isGreaterThan(beyond);
        });
  }

  private void putTheCopyBack() throws IOException {
    logs.stop(copied);
    Folders.delete(logs.folder(copied));
    Folders.copy(folder.resolve("copy"), logs.folder(copied));
  }
}
