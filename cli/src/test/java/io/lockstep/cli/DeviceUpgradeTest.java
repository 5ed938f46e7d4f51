package io.lockstep.cli;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lockstep.controller.LocalCluster;
import io.lockstep.model.Lab;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two releases of one model, on a real node with simulated devices. */
@Tag("integration")
class DeviceUpgradeTest {
  private static final String ONE =
      """
      module box { namespace "urn:box"; prefix b;
        container box {
          leaf name { type string; }
          leaf banner { type string; }
          leaf role { type string; }
          leaf speed { type uint32; must "../role != 'spare'"; }
          list slot { key id; leaf id { type uint8; } leaf card { type string; } } } }
      """;
  private static final String TWO =
      ONE.replace("banner", "motd").replace("uint32", "uint64").replace("uint8", "uint64");
  private static final String TWIN =
      """
      module twin { namespace "urn:twin"; prefix t; import box { prefix b; }
        augment /b:box { leaf name { type string; } } }
      """;

  @TempDir static Path folder;

  private static LocalCluster cluster;
  private static Fleet old;
  private static Fleet upgraded;
  private static Shell shell;

  @BeforeAll
  static void start() throws IOException {
    cluster = LocalCluster.start(folder.resolve("data"), 1);
    old = Fleet.of(6).model(Lab.compile(ONE)).start();
    upgraded = Fleet.of(1).model(Lab.compile(TWO)).start();
    shell = Shell.at(cluster.addresses());
    shell.ok("model add one " + files("one", ONE));
    shell.ok("model add two " + files("two", TWO));
  }

  @AfterAll
  static void stop() {
    cluster.close();
    old.close();
    upgraded.close();
  }

  @Test
  void targetsAreMigratedByLabelBeforeTheirDevicesAndNothingIsSent() {
    add("a1", old.device(0), "one --label site=ams");
    add("a2", old.device(1), "one --label site=ams");
    add("f1", old.device(2), "one --label site=fra");
    shell.ok("set -t a1 --update /box/banner=hi --update /box/name=a1");
    assertThat(shell.fails(1, "target update a1 --model two")).contains("/box/banner", "--migrate");
    int sets = old.device(0).sets().size();

    String migrate = "target update --label site=ams --model two --migrate";
    assertThat(shell.ok(migrate + " --dry-run").lines())
        .containsExactly(
            "a1 would move from one to two.",
            "  would drop /box/banner: the model has no such node",
            "a2 would move from one to two.");
    assertThat(model("a1")).isEqualTo("one");

    JsonNode moved = shell.json(migrate);
    assertThat(moved.findValuesAsText("target")).containsExactly("a1", "a2");
    assertThat(moved.at("/0/dropped/0/path").asText()).isEqualTo("/box/banner");
    assertThat(shell.ok("tx show " + moved.at("/0/transaction")))
        .contains("migration from one to two", "- /box/banner: \"hi\"");
    assertThat(model("a1") + model("a2") + model("f1")).isEqualTo("twotwoone");
    assertThat(shell.ok("get -t a1")).contains("a1").doesNotContain("banner");
    assertThat(old.device(0).sets()).hasSize(sets);
    assertThat(old.device(0).value("/box/banner")).contains("hi");
    assertThat(shell.ok(migrate)).contains("a1 has the model two already");
  }

  @Test
  void aDeviceThatWasUpgradedBeforeKeepsWhatItsUpgradeMoved() {
    add("late", old.device(3), "one");
    shell.ok(
        "set -t late --replace '/box={\"banner\":\"hi\",\"role\":\"r\",\"speed\":10,"
            + "\"slot\":[{\"id\":1,\"card\":\"c\"}]}'");
    Device device = upgraded.device(0);
    device.change("/box/motd", "hi");
    shell.ok("target update late --device " + device.address());
    eventually(() -> assertThat(shell.ok("target show late")).contains("refused"));
    shell.run("set -t late --update /box/name=n").exits(1);

    assertThat(shell.ok("target update late --model two --migrate"))
        .contains(
            "dropped /box/banner", "dropped the remembered deletion of /box", "imported 1 value");
    eventually(
        () ->
            assertThat(shell.json("target show late").get("state").asText())
                .endsWith("SYNCHRONIZED"));
    assertThat(device.value("/box/motd")).contains("hi");
    assertThat(device.value("/box/slot[id=1]/card")).contains("c");
    assertThat(shell.json("get -t late --path /box/speed").at("/values/0/value"))
        .hasToString("\"10\"");
    shell.ok("drift");
  }

  @Test
  void anUncheckedChangePassesAMustAndShowsIt() {
    add("night", old.device(4), "one");
    old.device(4).change("/box/role", "r");
    String set = "set -t night --update /box/speed=1";
    assertThat(shell.fails(1, set)).contains("breaks must", "--unchecked");
    assertThat(shell.fails(1, set + "x --unchecked"))
        .contains("/box/speed")
        .doesNotContain("--unchecked");

    JsonNode made = shell.json(set + " --unchecked");
    assertThat(made.get("unchecked").asBoolean()).isTrue();
    assertThat(shell.ok("tx show " + made.get("index"))).contains("unchecked");
    assertThat(shell.ok("tx list --target night")).contains("change, unchecked");
    assertThat(old.device(4).value("/box/speed")).contains("1");
  }

  @Test
  void aRemovedModelsNameTakesOtherFilesAndAnotherMode() throws IOException {
    shell.ok("model add again " + files("one", ONE));
    add("reuse", old.device(5), "again");
    String dryRun = "set -t reuse --dry-run --update /box/speed=1";
    shell.fails(1, dryRun);
    assertThat(shell.fails(1, "model remove again")).contains("in use by reuse");
    shell.ok("target remove reuse");
    shell.ok("model remove again");
    assertThat(shell.ok("model list")).doesNotContain("again");

    shell.ok("model add again " + files("twins", ONE, TWIN) + " --xpath loose");
    assertThat(shell.ok("model show again")).contains("XPath: loose");
    assertThat(shell.json("model show one").get("xpath").asText()).isEqualTo("standard");
    add("reuse", old.device(5), "again");
    assertThat(shell.ok(dryRun + " --update /box/box:name=a --update /box/twin:name=b"))
        .contains("+ /box/box:name: \"a\"", "+ /box/twin:name: \"b\"", "+ /box/speed: 1");
  }

  @Test
  void aMigrationNeedsItsModelAndItsTargets() {
    assertThat(shell.fails(2, "target update x --migrate")).contains("needs --model");
    assertThat(shell.fails(2, "target update x --model two --dry-run")).contains("needs --migrate");
    assertThat(shell.fails(2, "target update --model two --migrate")).contains("NAME");
    assertThat(shell.fails(1, "target update -l no=such --model two --migrate"))
        .contains("no target has the labels no=such");
  }

  private static String model(String target) {
    return shell.json("target show " + target).get("model").asText();
  }

  private static void add(String name, Device device, String model) {
    shell.ok(
        "target add %s --device %s --insecure --model %s".formatted(name, device.address(), model));
  }

  private static Path files(String name, String... modules) throws IOException {
    Path models = Files.createDirectories(folder.resolve(name));
    for (int i = 0; i < modules.length; i++) {
      Files.writeString(models.resolve(i + ".yang"), modules[i]);
    }
    return models;
  }
}
