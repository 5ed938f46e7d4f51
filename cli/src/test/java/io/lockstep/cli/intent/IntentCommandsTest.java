package io.lockstep.cli.intent;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lockstep.cli.Shell;
import io.lockstep.controller.LocalCluster;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The intent commands as a user runs them, on a real node. Each test has two devices of its own.
 */
@Tag("integration")
class IntentCommandsTest {
  private static final String MOTD = "/system/motd";

  @TempDir static Path data;
  @TempDir Path folder;

  private static LocalCluster cluster;
  private static Fleet fleet;
  private static Shell shell;
  private static int used;

  private Device first;
  private Device second;

  /** The name of the test's intent, and the value of its devices' label "test". */
  private String name;

  @BeforeAll
  static void start() throws IOException {
    cluster = LocalCluster.start(data, 1);
    fleet = Fleet.start(26);
    shell = Shell.at(cluster.addresses());
  }

  @AfterAll
  static void stop() {
    cluster.close();
    fleet.close();
  }

  @BeforeEach
  void addTargets() {
    name = "t" + used;
    first = fleet.device(used++);
    second = fleet.device(used++);
    first.change(MOTD, "from before");
    for (Device device : List.of(first, second)) {
      shell.ok(
          "target add %s --device %s --model demo --insecure --label test=%s"
              .formatted(device.name(), device.address(), name));
    }
  }

  @Test
  void anApplyPrintsItsTransactionAsSetDoesAndASecondOneMakesNone() throws IOException {
    String apply = apply("{/system/motd: '${target.name}'}");
    JsonNode made = shell.json(apply + " -m why --isolation serializable");
    JsonNode set = shell.json("set -t " + first.name() + " --update /system/domain=a");
    assertThat(made.fieldNames()).toIterable().containsAll(() -> set.fieldNames());
    assertThat(pick(made, "type", "status", "isolation", "comment", "intents", "changed"))
        .isEqualTo("CHANGE APPLIED SERIALIZABLE why [\"" + name + "\"] true");
    assertThat(second.value(MOTD)).contains(second.name());

    long sets = sets();
    JsonNode again = shell.json(apply);
    assertThat(pick(again, "index", "status", "targets", "failure", "changed"))
        .isEqualTo("null null [] null false");
    assertThat(shell.ok(apply)).isEqualTo("Nothing to change.\n");
    assertThat(shell.json("tx list --limit 1").at("/0/index")).isEqualTo(set.get("index"));
    assertThat(sets()).isEqualTo(sets);
  }

  @Test
  void oneChangedVariableSendsOneSetToOneDevice() throws IOException {
    String apply =
        apply("{/system/motd: '${vars.motd}', /system/domain: a}")
            + " --vars "
            + write("vars.yaml", "defaults: {motd: a}");
    shell.ok(apply);
    long sets = sets();
    Path row = write("row.csv", "name,motd\n" + second.name() + ",b\nnobody,c");
    Shell.Result result = shell.run(apply + " --vars " + row).exits(0);
    assertThat(result.err()).contains("warning: " + row + ":3: no target matches \"nobody\"");
    assertThat(sets()).isEqualTo(sets + 1);
    assertThat(List.of(first.value(MOTD), second.value(MOTD)))
        .containsExactly(Optional.of("a"), Optional.of("b"));
  }

  @Test
  void checkExits5OnlyIfAnApplyWouldChangeSomething() throws IOException {
    String apply = apply("{/system/motd: new}");
    assertThat(shell.run(apply + " --check --show-sets").exits(5).out())
        .contains("- /system/motd: \"from before\"", "+ /system/motd: \"new\"", "would be sent");
    assertThat(
            pick(shell.run(apply + " --check --format json").exits(5).json(), "dryRun", "changed"))
        .isEqualTo("true true");
    assertThat(sets()).isZero();
    shell.ok(apply);
    shell.ok(apply + " --check");
    shell.run("intent remove " + name + " --check").exits(5);
    assertThat(shell.fails(1, apply("{/system/hostname: ''}") + " --check"))
        .contains("intent.yaml:3: ", "/system/hostname");
    assertThat(shell.fails(1, apply("{'/interfaces/interface[name=a]/vlan': 7}") + " --check"))
        .contains("it would be refused");
  }

  @Test
  void aPlanSurvivesUnrelatedChangesAndNoOthers() throws IOException {
    String apply = apply("{/system/motd: new}");
    String stale = shell.json(apply + " --dry-run").get("digest").asText();
    assertThat(shell.ok(apply + " --dry-run")).endsWith("\nDigest: " + stale + "\n");
    shell.ok("set -t " + first.name() + " --update /system/motd=meanwhile");
    assertThat(shell.fails(1, apply + " --plan " + stale)).contains("diff");
    assertThat(shell.fails(2, apply + " --plan ''")).contains("--plan is empty");
    assertThat(first.value(MOTD)).contains("meanwhile");

    String fresh = shell.json(apply + " --dry-run").get("digest").asText();
    shell.ok("set -t " + first.name() + " --update /system/domain=unrelated");
    shell.ok(apply + " --plan " + fresh);
    assertThat(first.value(MOTD)).contains("new");
  }

  @Test
  void aRemovalBringsBackTheValueFromBeforeUnlessItIsAdoptedOrKept() throws IOException {
    String apply = apply("{/system/motd: new}");
    shell.ok(apply);
    assertThat(shell.json("intent show " + name + " -t " + first.name()).at("/targets/0/leaves"))
        .hasToString(
            "[{\"path\":\"/system/motd\",\"value\":\"new\",\"current\":\"new\","
                + "\"before\":\"from before\",\"overridden\":false,\"sharedWith\":[]}]");
    shell.ok("intent remove " + name);
    assertThat(first.value(MOTD)).contains("from before");
    assertThat(second.value(MOTD)).isEmpty();
    assertThat(shell.fails(1, "intent show " + name)).contains(name);
    assertThat(shell.fails(1, "intent remove " + name)).contains(name);

    shell.ok(apply + " --adopt");
    shell.ok("intent remove " + name);
    assertThat(first.value(MOTD)).isEmpty();

    shell.ok(apply);
    shell.ok("intent remove --keep " + name);
    assertThat(first.value(MOTD)).contains("new");
    assertThat(shell.json("intent list").findValuesAsText("name")).doesNotContain(name);
  }

  @Test
  void aTargetThatNoLongerMatchesIsReleasedOnlyWithPrune() throws IOException {
    String apply = apply("{/system/motd: new}");
    shell.ok(apply);
    shell.ok("target update " + first.name() + " --label test=other");
    assertThat(shell.fails(1, apply)).contains(first.name(), "--prune");
    shell.ok(apply + " --prune");
    assertThat(first.value(MOTD)).contains("from before");

    shell.ok("target update " + second.name() + " --label test=other");
    assertThat(shell.fails(1, apply + " --prune"))
        .contains("intent.yaml:1: no target has the labels");
    assertThat(second.value(MOTD)).contains("new");
  }

  @Test
  void everyOtherWriteToAnOwnedLeafNeedsForce() throws IOException {
    String apply = apply("{/system/motd: new}");
    String target = " -t " + first.name();
    String change = "apply " + write("change.yaml", "deletes: [/system]") + target;
    for (String write :
        List.of(
            "set --update /system/motd=mine" + target, change, "drift --accept " + first.name())) {
      shell.ok(apply);
      if (write.startsWith("drift")) {
        first.change(MOTD, "console");
      }
      assertThat(shell.fails(1, write)).contains(name, "--force");
      shell.ok(write + " --force");
      assertThat(pick(shell.json("intent show " + name), "status", "overriddenCount"))
          .isEqualTo("OVERRIDDEN 1");
      assertThat(shell.json("tx list --limit 1").at("/0/forced").asBoolean()).isTrue();
      shell.run(apply + " --check").exits(5);
    }
    assertThat(shell.ok("intent list")).containsPattern(name + " +overridden at 1 leaf +2 +2 ");
    assertThat(shell.ok("intent show --overridden " + name))
        .contains("overridden: \"console\"")
        .doesNotContain(second.name());
    String writers = "get --writers --path /system/motd" + target;
    assertThat(shell.ok(writers)).contains("OWNERS", name + " (overridden)");
    assertThat(pick(shell.json(writers).at("/writers/0"), "owners", "overridden"))
        .isEqualTo("[\"" + name + "\"] true");
    assertThat(shell.fails(2, "drift --repair --force")).contains("--force needs --accept");
  }

  @Test
  void anUndoChangesOwnedLeavesWithoutForce() throws IOException {
    String target = " -t " + first.name();
    JsonNode start = shell.json("set --update /system/domain=a" + target).get("index");
    String apply = apply("{/system/motd: new}");
    shell.ok(apply);
    JsonNode forced = shell.json("set --force --update /system/motd=mine" + target).get("index");
    shell.ok("rollback " + forced);
    assertThat(first.value(MOTD)).contains("new");
    assertThat(pick(shell.json("intent show " + name), "overriddenCount")).isEqualTo("0");
    shell.ok("restore " + start + target);
    assertThat(first.value(MOTD)).contains("from before");
    assertThat(shell.fails(1, "intent show " + name + target)).contains("owns anything");

    for (String command : List.of("rollback 1", "restore 1", apply, "intent remove " + name)) {
      assertThat(shell.fails(2, command + " --force")).contains("unknown option '--force'");
    }
  }

  @Test
  void twoIntentsShareALeafOrAreRefusedAndItMovesWithoutASet() throws IOException {
    String other = name + "-other";
    shell.ok(apply("{/system/motd: new, /system/domain: a}"));
    intent("other.yaml", other, "{/system/motd: different}");
    assertThat(shell.fails(1, "intent apply " + folder))
        .contains("'" + name + "'", "'" + other + "'", MOTD);

    long sets = sets();
    apply("{/system/domain: a}");
    intent("other.yaml", other, "{/system/motd: new}");
    assertThat(shell.ok("intent apply --dry-run " + folder))
        .contains(
            "= /system/motd: claimed by '" + other + "'",
            "= /system/motd: released by '" + name + "', and stays: ");
    JsonNode moved = shell.json("intent apply " + folder);
    assertThat(
            shell
                .json("tx show " + moved.get("index"))
                .at("/proposals/0/ownership")
                .findValuesAsText("kind"))
        .containsExactlyInAnyOrder("CLAIMED", "RELEASED");
    assertThat(sets()).isEqualTo(sets);
    shell.ok("intent remove " + name + " " + other);
    assertThat(first.value(MOTD)).contains("from before");
  }

  @Test
  void anApplyWithNothingToChangeIsNotDoneUntilTheEarlierOneIs() throws IOException {
    String apply = apply("{/system/motd: new}");
    second.down();
    long index = shell.json(apply + " --wait committed").get("index").longValue();
    assertThat(shell.run(apply + " --check").exits(0).err())
        .contains("transaction " + index, "not yet applied");
    assertThat(shell.fails(4, apply + " --timeout 2s")).contains("tx watch " + index);
    second.up();
    assertThat(shell.ok(apply)).endsWith("Nothing to change.\n");
    assertThat(second.value(MOTD)).contains("new");
  }

  @Test
  void aRefusedApplyOwnsNothingAndAKeyMakesOneTransaction() throws IOException {
    String apply = apply("{/system/motd: new}");
    second.refuse();
    assertThat(pick(shell.run(apply + " --format json").exits(1).json(), "status"))
        .isEqualTo("ABORTED");
    assertThat(shell.json("intent list").findValuesAsText("name")).doesNotContain(name);
    second.heal();
    String once = apply + " --idempotency-key " + name;
    JsonNode index = shell.json(once).get("index");
    assertThat(index.longValue()).isPositive();
    assertThat(shell.json(once).get("index")).isEqualTo(index);
  }

  @Test
  void aVariableReachesTheDeviceAsOneValue() throws IOException {
    Path vars = write("vars.yaml", "defaults: {key: 'a]/mtu[b=\\', json: '{\"motd\": \"${1}\"}'}");
    shell.ok(
        apply("{'/interfaces/interface[name=${vars.key}]/description': '${vars.json}'}")
            + " --vars "
            + vars);
    JsonNode ports = Shell.parse(second.json()).at("/demo:interfaces/interface");
    assertThat(ports).hasSize(1);
    assertThat(pick(ports.get(0), "name", "description"))
        .isEqualTo("a]/mtu[b=\\ {\"motd\": \"${1}\"}");
    assertThat(shell.fails(1, apply("{/system: '${vars.json}'}") + " --vars " + vars))
        .contains("expected an object");
  }

  @Test
  void mistakesInFilesAndOptionsNeedNoCluster() throws IOException {
    Shell alone = new Shell();
    assertThat(alone.fails(2, "intent apply")).contains("FILE|DIR");
    assertThat(alone.fails(2, "intent apply ''")).contains("name is empty");
    assertThat(alone.fails(2, "intent apply - --vars -")).contains("standard input");
    assertThat(alone.fails(1, "intent apply " + folder.resolve("none.yaml")))
        .endsWith("no such file");
    assertThat(alone.fails(1, apply("[{path: /a}]")))
        .endsWith("intent.yaml:3: the item needs a value");
  }

  /** Writes the test's intent, and returns the command that applies it. */
  private String apply(String config) throws IOException {
    return "intent apply " + intent("intent.yaml", name, config);
  }

  private Path intent(String file, String intent, String config) throws IOException {
    return write(
        file, "intent: %s\nlabels: {test: %s}\nconfig: %s".formatted(intent, name, config));
  }

  private Path write(String file, String text) throws IOException {
    return Files.writeString(folder.resolve(file), text);
  }

  private long sets() {
    return first.nonEmptySetCount() + second.nonEmptySetCount();
  }

  private static String pick(JsonNode json, String... fields) {
    return Stream.of(fields)
        .map(json::get)
        .map(value -> value.isContainerNode() ? value.toString() : value.asText())
        .collect(Collectors.joining(" "));
  }
}
