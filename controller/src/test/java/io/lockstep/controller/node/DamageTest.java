package io.lockstep.controller.node;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.lockstep.api.v1.AcknowledgeRequest;
import io.lockstep.controller.Api;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each test harms a copy of one data folder, which has a snapshot and a log behind it. */
@Tag("integration")
class DamageTest {
  private static final String OPEN_SEGMENT = "log_inprogress_\\d+";
  private static final String SNAPSHOT = "snapshot\\.\\d+_\\d+";

  @TempDir static Path sound;
  @TempDir Path data;

  interface Harm {
    void to(Path file) throws IOException;
  }

  @BeforeAll
  static void makeFolder() throws Exception {
    run(new NodeOptions(sound), api -> acknowledge(api, "early"));
    run(
        new NodeOptions(sound).snapshotEvery(2),
        api ->
            eventually(
                () -> {
                  acknowledge(api, "early");
                  assertThat(Folders.find(sound, "log_0-.*")).isEmpty();
                }));
    // Each start begins a new file of the log, so the last two hold what no snapshot has.
    run(new NodeOptions(sound), api -> acknowledge(api, "late"));
    run(new NodeOptions(sound), api -> List.of("later", "last").forEach(n -> acknowledge(api, n)));
  }

  @BeforeEach
  void copy() throws IOException {
    Folders.copy(sound, data);
  }

  static Stream<Arguments> tornWrites() {
    byte[] brokenOff = {100, 8, 3, 16, 9};
    return Stream.of(
        arguments(Named.of("at the end of the file", brokenOff)),
        arguments(Named.of("before zeros that were written ahead", Arrays.copyOf(brokenOff, 4096))),
        arguments(
            Named.of(
                "of which only a later sector arrived",
                ByteBuffer.allocate(2048).put(1500, brokenOff).array())));
  }

  @ParameterizedTest
  @MethodSource("tornWrites")
  void aTornLastWriteIsDropped(byte[] torn) throws Exception {
    Files.write(last(OPEN_SEGMENT), torn, StandardOpenOption.APPEND);
    assertNothingLost();
  }

  @Test
  void aSnapshotsDigestIsMadeAgain() throws Exception {
    Files.writeString(last(SNAPSHOT + "\\.md5"), "nonsense");
    assertNothingLost();
  }

  static Stream<Arguments> damage() {
    Named<Harm> flipped = Named.of("has a bit flipped", file -> flip(file, Files.size(file) / 2));
    Named<Harm> deleted = Named.of("is deleted", Folders::delete);
    Named<Harm> halved =
        Named.of(
            "is cut short",
            file ->
                Files.write(
                    file, Arrays.copyOf(Files.readAllBytes(file), (int) Files.size(file) / 2)));
    Named<Harm> emptied = Named.of("is emptied", file -> Files.write(file, new byte[0]));
    Named<Harm> lastFlipped =
        Named.of("has its last entry altered", file -> flip(file, Files.size(file) - 9));
    return Stream.of(
            Stream.of(
                    OPEN_SEGMENT,
                    "log_\\d+-\\d+",
                    SNAPSHOT,
                    "lockstep.properties",
                    "member.properties")
                .flatMap(
                    file ->
                        Stream.of(flipped, deleted, halved, emptied)
                            .map(harm -> arguments(file, harm))),
            Stream.of("raft-meta", "raft-meta.conf")
                .flatMap(
                    file -> Stream.of(deleted, halved, emptied).map(harm -> arguments(file, harm))),
            Stream.of("log", "current", "sm").map(folder -> arguments(folder, deleted)),
            Stream.of(arguments(OPEN_SEGMENT, lastFlipped)))
        .flatMap(cases -> cases);
  }

  @ParameterizedTest(name = "{0} {1}")
  @MethodSource("damage")
  void otherDamageStopsTheNode(String file, Harm harm) throws IOException {
    harm.to(last(file));
    for (int start = 0; start < 2; start++) {
      assertThatThrownBy(() -> Controller.start(new NodeOptions(data)).close())
          .hasMessageStartingWith("the data folder is damaged: " + data)
          .hasMessageContaining("lockstep cluster restore");
    }
  }

  @Test
  void aNewerFormatIsLeftAlone() throws IOException {
    Path label = last("lockstep.properties");
    Files.writeString(label, Files.readString(label).replace("format=2", "format=3"));
    assertThatThrownBy(() -> Controller.start(new NodeOptions(data)).close())
        .hasMessageContainingAll("has format 3", "run a newer release");
  }

  @Test
  void aFullDiskStopsTheNodeAndLosesNothing() throws Exception {
    Path full = Path.of("/dev/full");
    assumeTrue(Files.isWritable(full), "no device that is always full");
    Path draft = last("sm").resolveSibling("snapshot.draft");
    try (Controller node = Controller.start(new NodeOptions(data).snapshotEvery(100));
        Api api = Api.at(node.address())) {
      Files.createSymbolicLink(draft, full);
      eventually(
          () -> {
            for (int write = 0; write < 100 && !node.failure().isDone(); write++) {
              acknowledge(api, "last");
            }
            assertThat(node.failure()).isDone();
          });
      assertThat(Folders.lastWords(node)).contains("is full", "Make room");
    }
    Files.delete(draft);
    assertNothingLost();
  }

  private void assertNothingLost() throws Exception {
    try (Controller node = Controller.start(new NodeOptions(data))) {
      eventually(() -> assertThat(node.isReady()).isTrue());
      assertThat(node.backend().state().consumers().keys())
          .contains("early", "late", "later", "last");
    }
  }

  private Path last(String regex) throws IOException {
    List<Path> found = Folders.find(data, regex);
    return found.stream()
        .max(
            Comparator.comparing((Path file) -> file.toString().length())
                .thenComparing(Comparator.naturalOrder()))
        .orElseThrow();
  }

  private static void run(NodeOptions options, Consumer<Api> use) throws IOException, BadInput {
    try (Controller node = Controller.start(options);
        Api api = Api.at(node.address())) {
      eventually(() -> assertThat(node.isReady()).isTrue());
      use.accept(api);
    }
  }

  /** The smallest write that there is: it needs no device. */
  private static void acknowledge(Api api, String consumer) {
    api.events().acknowledge(AcknowledgeRequest.newBuilder().setConsumer(consumer).build());
  }

  private static void flip(Path file, long at) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    bytes[(int) at] ^= 4;
    Files.write(file, bytes);
  }
}
