package io.lockstep.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.MapDifference;
import com.google.common.collect.Maps;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import io.lockstep.cli.Shell;
import io.lockstep.cli.process.ChildProcess;
import io.lockstep.model.TestModels;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Replaces three real nodes of the last release of format 1 with today's, one at a time and under
 * writes. {@code -Dupgrade.from} names that release's folder, which holds {@code lib}.
 */
@EnabledIfSystemProperty(named = "upgrade.from", matches = ".+")
@EnabledOnOs(value = OS.LINUX, disabledReason = "the proxies need more loopback addresses than one")
@Timeout(value = 20, unit = TimeUnit.MINUTES)
@Tag("integration")
class RollingUpgradeTest {
  private static final String NEW = ChildProcess.OWN_CLASS_PATH;
  private static final String NEW_FEATURE =
      "target update device-1 --dialect-setting retry-for=90s";

  private final String old = Nodes.oldRelease();

  /** With the nodes' logs, if a test fails. */
  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path folder;

  private Nodes nodes;

  @ParameterizedTest
  @ValueSource(strings = {"ratis", "atomix"})
  void noWriteFailsOrIsLostAndTheFormatRisesAfterTheLastNode(String engine) throws IOException {
    assertThat(Path.of(old)).isRegularFile();
    try (Fleet fleet = Fleet.of(3).model(TestModels.addresses()).start();
        Nodes cluster =
            new Nodes(folder, fleet.devices().stream().map(Device::port).toList(), engine)) {
      nodes = cluster;
      for (String id : Nodes.IDS) {
        nodes.start(id, old);
      }
      nodes.awaitWhole();
      register(fleet);

      try (CommandWriters writers = new CommandWriters(nodes.addresses())) {
        upgrade(writers);
        writers.finish();
        System.out.printf("%s: %d transactions%n", engine, writers.statuses().size());
        assertNothingIsLost(writers, fleet);
        assertAnOldNodeLeavesItsFolderAlone("n1");
        assertNothingIsLost(writers, fleet);
      }
    }
  }

  private void register(Fleet fleet) {
    Path models = Shell.PROJECT.resolve("config-model/src/test/resources/addresses");
    at("n1").ok("model add addresses '" + models + "'");
    for (Device device : fleet.devices()) {
      device.change("/values/hex", "0a:0b");
      at("n1")
          .ok(
              "target add %s --model addresses --insecure --device %s.test:%d"
                  .formatted(device.name(), Nodes.DEVICES, device.port()));
    }
    fleet.device(0).refuse(Refusal.ALWAYS.onlyTouching(CommandWriters.REFUSED));
  }

  private void upgrade(CommandWriters writers) throws IOException {
    writers.awaitRound(nodes);
    restart("n1", NEW);
    workUnderALeaderOf(old, writers);

    restart("n2", NEW);
    workUnderALeaderOf(NEW, writers);

    // Until the format rises a node can go back, and then leads on what new nodes have written.
    restart("n2", old);
    workUnderALeaderOf(old, writers);

    restart("n2", NEW);
    restart("n3", NEW);
    for (String id : Nodes.IDS) {
      nodes.eventually(() -> assertThat(format(id)).isEqualTo(2));
    }
    writers.awaitRound(nodes);
    at("n1").ok(NEW_FEATURE);
    writers.awaitRound(nodes);
  }

  /** For a mixed cluster, in which n1 is new. */
  private void workUnderALeaderOf(String release, CommandWriters writers) throws IOException {
    String leader;
    do {
      leader = nodes.awaitWhole();
      while (!nodes.release(leader).equals(release)) {
        restart(leader, nodes.release(leader));
        leader = nodes.awaitWhole();
      }
      writers.awaitRound(nodes);
      assertThat(format("n1")).isEqualTo(1);
      assertThat(at("n1").fails(1, NEW_FEATURE)).contains("retry-for needs format 2");
    } while (!nodes.awaitWhole().equals(leader));
  }

  private void assertNothingIsLost(CommandWriters writers, Fleet fleet) {
    nodes.eventually(() -> assertThat(nodes.status(nodes.awaitWhole()).getUnfinished()).isZero());
    for (String id : Nodes.IDS) {
      Map<Long, String> statuses = new TreeMap<>();
      for (JsonNode each : at(id).json("tx list")) {
        if (!each.get("type").asText().equals("IMPORT")) {
          statuses.put(each.get("index").asLong(), each.get("status").asText());
        }
      }
      assertThat(statuses).as("the history at %s", id).isEqualTo(writers.statuses());
      for (Device device : fleet.devices()) {
        assertHolds(at(id).json("get --target " + device.name()).at("/values/0/value"), writers);
      }
    }
    for (Device device : fleet.devices()) {
      nodes.eventually(() -> assertHolds(Shell.parse(device.json()), writers));
    }
    assertThat(at("n1").json("drift")).isEmpty();
  }

  private static void assertHolds(JsonNode configuration, CommandWriters writers) {
    Map<String, String> notes = new TreeMap<>();
    for (JsonNode neighbor : configuration.path("addresses:neighbor")) {
      notes.put(neighbor.get("ip").asText(), neighbor.path("note").asText());
    }
    assertThat(Maps.difference(notes, writers.notes())).matches(MapDifference::areEqual);
    assertThat(configuration.path("addresses:values"))
        .isEqualTo(Shell.parse("{\"hex\": \"0a:0b\"}"));
  }

  private void assertAnOldNodeLeavesItsFolderAlone(String id) throws IOException {
    nodes.terminate(id);
    Map<Path, HashCode> before = digests(folder.resolve(id));
    nodes.start(id, old);
    assertThat(nodes.awaitExit(id)).isEqualTo(1);
    assertThat(Files.readAllLines(folder.resolve(id + ".log")))
        .last()
        .asString()
        .startsWith("error: ")
        .endsWith("has format 2, and this release of Lockstep reads format 1; run a newer release");
    assertThat(digests(folder.resolve(id))).isNotEmpty().isEqualTo(before);
    nodes.start(id, NEW);
    nodes.awaitWhole();
  }

  private static Map<Path, HashCode> digests(Path data) throws IOException {
    Map<Path, HashCode> digests = new TreeMap<>();
    try (Stream<Path> files = Files.walk(data)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        digests.put(file, Hashing.sha256().hashBytes(Files.readAllBytes(file)));
      }
    }
    return digests;
  }

  private void restart(String id, String release) throws IOException {
    nodes.terminate(id);
    nodes.start(id, release);
    nodes.awaitWhole();
  }

  private int format(String id) {
    return at(id).json("cluster status").get("format").asInt();
  }

  private Shell at(String id) {
    return Shell.at(nodes.address(id));
  }
}
