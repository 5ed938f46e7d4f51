package io.lockstep.cli;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.node.Folders;
import io.lockstep.model.TestModels;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A whole node opens what the last release of format 1 wrote, raises the format, and goes on.
 * {@code make.sh} beside the fixtures has the transactions that they hold.
 */
@Tag("integration")
class FormatOneFixturesTest {
  private static final Path FIXTURES = Path.of("src/test/resources/format-1");
  private static final String TWO_SPELLINGS = "/neighbor[ip=2001:db8::a]";
  private static final String BY_HAND = "/neighbor[ip=2001:db8::1]";
  private static final String DELETED = "/neighbor[ip=::dead]";

  /** On both targets. */
  private static final String WRITTEN =
      """
      {"addresses:neighbor": [%s
         {"ip": "2001:db8::a", "mac": "00:00:00:00:00:aa", "note": "first", "weight": 2}],
       "addresses:resolver": [{"ip": "::9"}, {"ip": "::b", "port": 53}, {"ip": "::1"}],
       "addresses:search": ["z.example", "a.example"],
       "addresses:values": {%s
         "mac": "00:1b:44:11:3a:b7", "prefix": "192.0.2.0/24", "v6": "2001:db8::f"}}
      """;

  private static final String FIRST =
      WRITTEN.formatted("{\"ip\": \"2001:db8::1\", \"note\": \"by hand\"},", "");
  private static final String SECOND_APPLIED = WRITTEN.formatted("", "");
  private static final String SECOND_COMMITTED =
      WRITTEN.formatted("", "\"host\": \"waiting.example\",");

  @TempDir Path folder;
  private Shell shell;

  @ParameterizedTest
  @CsvSource({"ratis.zip, ratis", "atomix.zip, atomix", "lockstep.backup, ratis"})
  void everythingIsThereAndTheClusterGoesOn(String fixture, String engine) throws IOException {
    try (Fleet fleet = Fleet.of(2).model(TestModels.addresses()).start();
        LocalCluster cluster =
            LocalCluster.planned(folder, 1, node -> node.peers(Map.of()).engine(engine))) {
      shell = Shell.at(cluster.addresses());
      unpack(FIXTURES.resolve(fixture), cluster.data("n1"));
      cluster.startAll();
      eventually(() -> assertThat(shell.json("cluster status").get("format").asInt()).isEqualTo(2));
      assertHistory();
      assertConfigurations();

      // Now from the log of format 2.
      cluster.restartAll();
      assertConfigurations();

      fleet.device(0).change("/", FIRST);
      fleet.device(1).change("/", SECOND_APPLIED);
      fleet.devices().forEach(this::connect);
      if (fixture.endsWith(".backup")) {
        assertThat(shell.fails(4, "tx watch 11 --timeout 100ms"))
            .contains("The cluster is paused, and sends nothing until 'lockstep cluster resume'.")
            .doesNotContain("goes on by itself");
        shell.ok("cluster resume");
      }
      eventually(
          () -> assertThat(shell.json("tx show 11").get("status").asText()).isEqualTo("APPLIED"));
      assertThat(Shell.parse(fleet.device(0).json())).isEqualTo(Shell.parse(FIRST));
      assertThat(Shell.parse(fleet.device(1).json())).isEqualTo(Shell.parse(SECOND_COMMITTED));

      changeAndRollBack(fleet);
    }
  }

  private void unpack(Path fixture, Path data) throws IOException {
    if (fixture.toString().endsWith(".backup")) {
      shell.ok("cluster restore " + fixture + " --data '" + data + "'");
      return;
    }
    try (FileSystem zip = FileSystems.newFileSystem(fixture)) {
      Folders.copy(zip.getPath("/"), data);
    }
  }

  private void assertHistory() {
    assertThat(shell.json("tx list"))
        .map(each -> fields(each, "index", "type", "status", "comment", "rolledBackBy"))
        .containsExactly(
            "1 IMPORT APPLIED",
            "2 CHANGE APPLIED spellings",
            "3 CHANGE APPLIED first spelling",
            "4 CHANGE APPLIED second spelling",
            "5 CHANGE APPLIED subtree",
            "6 CHANGE APPLIED deletion",
            "7 CHANGE APPLIED mistake 8",
            "8 ROLLBACK APPLIED rollback",
            "9 CHANGE ABORTED refused",
            "10 CHANGE APPLIED overwrite",
            "11 CHANGE COMMITTED waiting");
    assertThat(diff(10)).containsExactly("/values/v6 2001:db8::e 2001:db8::f");
    assertThat(diff(4))
        .containsExactly(TWO_SPELLINGS + "/mac 00:00:00:00:00:aa", TWO_SPELLINGS + "/weight 1 2");
    assertThat(shell.run("events --consumer audit --format json").exits(0).jsonLines())
        .map(event -> fields(event, "sequence", "transaction", "status"))
        .startsWith("3 1 PENDING")
        .anyMatch(event -> event.endsWith(" 9 ABORTED"));
    assertThat(shell.json("target show device-1").at("/labels/site").asText()).isEqualTo("ams");
  }

  private void assertConfigurations() {
    assertThat(get("device-1")).isEqualTo(Shell.parse(FIRST));
    assertThat(get("device-2")).isEqualTo(Shell.parse(SECOND_COMMITTED));
    assertThat(get("device-2 --applied")).isEqualTo(Shell.parse(SECOND_APPLIED));
    assertThat(shell.json("get --target device-1 --path /neighbor --writers").get("writers"))
        .map(leaf -> fields(leaf, "path", "transaction", "imported"))
        .contains(
            BY_HAND + "/note 1 true",
            TWO_SPELLINGS + "/note 3 false",
            TWO_SPELLINGS + "/weight 4 false");
    for (String target : List.of("device-1", "device-2")) {
      assertThat(get(target + " --at 3 --path " + TWO_SPELLINGS + "/weight").asInt()).isEqualTo(1);
      assertThat(get(target + " --at 5 --path " + DELETED).toString()).contains("10.0.0.0/8");
      assertThat(get(target + " --at 7 --path /values/hex").asText()).isEqualTo("0a:0b");
    }
  }

  private void changeAndRollBack(Fleet fleet) {
    JsonNode change = shell.json("set --target * --update /neighbor[ip=2001:0DB8::000A]/note=new");
    assertThat(fields(change, "index", "status")).isEqualTo("12 APPLIED");
    assertHolds(fleet, TWO_SPELLINGS + "/note", "new");
    shell.ok("rollback 12");

    shell.ok("rollback 10 --selective");
    assertHolds(fleet, "/values/v6", "2001:db8::e");
    shell.ok("rollback 6 --selective");
    assertHolds(fleet, DELETED + "/route[prefix=10.0.0.0/8]/prefix", "10.0.0.0/8");

    // It made the entry's second spelling, and takes back only its own part of the merged entry.
    shell.ok("rollback 4 --selective");
    assertHolds(fleet, TWO_SPELLINGS + "/note", "first");
    assertHolds(fleet, TWO_SPELLINGS + "/weight", "1");
    assertThat(fleet.devices()).allMatch(device -> device.value(TWO_SPELLINGS + "/mac").isEmpty());

    assertThat(fleet.device(0).value(BY_HAND + "/note")).contains("by hand");
    assertThat(shell.json("drift")).isEmpty();
  }

  private void connect(Device device) {
    shell.ok(
        "target update %s --device %s --device-username '' --device-password ''"
            .formatted(device.name(), device.address()));
  }

  private JsonNode get(String arguments) {
    return shell.json("get --target " + arguments).at("/values/0/value");
  }

  private List<String> diff(int index) {
    return shell
        .json("tx show " + index)
        .at("/proposals/0/diff")
        .valueStream()
        .map(line -> fields(line, "path", "before", "after"))
        .toList();
  }

  private static void assertHolds(Fleet fleet, String path, String value) {
    fleet.devices().forEach(device -> assertThat(device.value(path)).as(path).contains(value));
  }

  /** Those that are set, with spaces between. */
  private static String fields(JsonNode object, String... names) {
    return Stream.of(names)
        .filter(object::hasNonNull)
        .map(name -> object.get(name).asText())
        .collect(Collectors.joining(" "));
  }
}
