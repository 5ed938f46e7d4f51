package io.lockstep.controller.log;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.lockstep.controller.LocalCluster;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What every engine must do. Each engine's test extends it. */
@Tag("integration")
@Tag("long")
public abstract class LogContract {
  private static final int LARGEST = ReplicatedLog.MAX_APPEND_BYTES;

  @TempDir protected Path folder;
  protected LogCluster logs;

  protected abstract LogEngine engine();

  protected void start(int nodes) throws IOException {
    logs = new LogCluster(engine(), folder, nodes);
    logs.startAll();
  }

  @AfterEach
  void stop() {
    if (logs != null) {
      logs.close();
    }
  }

  @Test
  void oneNodeReplaysItsAppendsAgainBeforeItLeadsInALaterTerm() throws IOException {
    start(1);
    logs.append("small", 0);
    logs.append("largest", LARGEST);
    long term = logs.log("n1").leadingTerm();

    logs.stop("n1");
    logs.startAll().leader();

    assertThat(logs.machine("n1").words()).containsExactly("small", "largest");
    assertThat(logs.log("n1").leadingTerm()).isGreaterThan(term);
    assertThat(logs.log("n1").leader()).isEqualTo("n1");
    assertThat(logs.log("n1").members()).containsOnlyKeys("n1");
  }

  @Test
  void eachAppendIsSynced() throws IOException {
    start(1);
    logs.append("first", 0);
    int appends = LogCluster.SNAPSHOT_EVERY - 2;
    Path events = folder.resolve("syncs.jfr");

    try (Recording recording = new Recording()) {
      recording.enable("jdk.FileForce").withThreshold(Duration.ZERO);
      recording.start();
      logs.append("a", appends, 0);
      recording.dump(events);
    }

    assertThat(RecordingFile.readAllEvents(events))
        .filteredOn(sync -> Objects.toString(sync.getString("path")).startsWith(folder.toString()))
        .hasSizeGreaterThanOrEqualTo(appends);
  }

  @Test
  void appendsInFlightAreEachReplayedOnce() throws IOException {
    start(1);
    ReplicatedLog log = logs.log(logs.leader());
    List<String> words = IntStream.range(0, 200).mapToObj(n -> "w" + n).toList();

    words.stream().map(word -> log.append(bytes(word))).toList().forEach(CompletableFuture::join);

    assertThat(logs.machine("n1").words()).containsExactlyInAnyOrderElementsOf(words);
  }

  @Test
  void noSnapshotIsTakenInTheMiddleOfAnEntry() throws IOException {
    start(1);
    for (int i = 0; i < 2 * LogCluster.SNAPSHOT_EVERY; i++) {
      logs.append(RecordingStateMachine.PART, 0);
    }

    logs.stop("n1");
    logs.startAll().leader();

    assertThat(logs.machine("n1").restored()).isZero();
    assertThat(logs.machine("n1").words()).hasSize(2 * LogCluster.SNAPSHOT_EVERY);
  }

  @Test
  void nothingIsReplayedAfterAFailure() throws IOException {
    start(1);
    logs.append("before", 0);
    ReplicatedLog log = logs.log("n1");

    log.append(bytes(RecordingStateMachine.POISON));
    eventually(() -> assertThat(logs.failures()).isNotEmpty());
    log.append(bytes("after"));
    logs.stop("n1");

    assertThat(logs.failures().get(0)).hasMessageContaining(RecordingStateMachine.POISON);
    assertThat(logs.machine("n1").words()).containsExactly("before");
  }

  @Test
  void acknowledgedAppendsOutliveTheLeaderAndThenEveryNode() throws IOException {
    start(3);
    List<String> words = new ArrayList<>(logs.append("a", 3, 0));
    String first = logs.leader();
    long term = logs.log(first).leadingTerm();

    logs.stop(first);
    words.addAll(logs.append("b", 3, 0));
    eventually(() -> assertThat(logs.log(logs.leader()).leadingTerm()).isGreaterThan(term));
    logs.close();

    logs.startAll().awaitAll(words);
  }

  @Test
  void aLeaderWithNoMajorityAcknowledgesNothingAndItsTailIsReplaced() throws IOException {
    start(3);
    List<String> words = new ArrayList<>(logs.append("a", 2, 0));
    logs.awaitAll(words);
    String lonely = logs.leader();
    List<String> others = logs.others(lonely);
    others.forEach(logs::stop);

    assertThat(logs.log(lonely).append(bytes("lost")))
        .failsWithin(LocalCluster.PATIENCE)
        .withThrowableOfType(ExecutionException.class);
    eventually(() -> assertThat(logs.log(lonely).leadingTerm()).isZero());
    logs.stop(lonely);
    for (String id : others) {
      logs.start(id, "");
    }
    words.addAll(logs.append("b", 2, 0));

    logs.startAll().awaitAll(words);
  }

  @Test
  void theLogIsCompactedAndANodeThatMissedItIsSentASnapshot() throws IOException {
    start(3);
    List<String> words = new ArrayList<>(logs.append("a", 1, 0));
    logs.awaitAll(words);
    String absent = logs.others(logs.leader()).get(0);
    logs.stop(absent);

    int appends = 5 * LogCluster.SNAPSHOT_EVERY;
    words.addAll(logs.append("b", appends, LARGEST));
    for (String id : logs.others(absent)) {
      eventually(() -> assertThat(size(logs.folder(id))).isLessThan((long) appends * LARGEST));
    }
    logs.startAll().awaitAll(words);
    assertThat(logs.machine(absent).restored()).isPositive();

    logs.close();
    logs.startAll().awaitAll(words);
  }

  @Test
  void theLeadIsHandedOver() throws IOException {
    start(3);
    List<String> words = new ArrayList<>(logs.append("a", 2, 0));

    eventually(
        () -> {
          String leader = logs.leader();
          String heir = logs.others(leader).get(0);
          assertThat(logs.log(leader).handOver(heir)).succeedsWithin(LocalCluster.PATIENCE);
          assertThat(logs.log(leader).leader()).isEqualTo(heir);
          assertThat(logs.log(leader).append(bytes("deposed")))
              .failsWithin(LocalCluster.PATIENCE)
              .withThrowableOfType(ExecutionException.class);
        });

    words.addAll(logs.append("b", 2, 0));
    logs.awaitAll(words);
  }

  protected static ByteString bytes(String word) {
    return ByteString.copyFromUtf8(word);
  }

  /** Tolerates files that are deleted during the walk. */
  private static long size(Path path) {
    File[] files = path.toFile().listFiles();
    return files == null
        ? path.toFile().length()
        : Stream.of(files).mapToLong(file -> size(file.toPath())).sum();
  }
}
