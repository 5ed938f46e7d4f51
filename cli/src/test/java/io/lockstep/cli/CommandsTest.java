package io.lockstep.cli;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lockstep.controller.LocalCluster;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the guide does not show: JSON, exit codes and refusals, on a real node and fleet. */
@Tag("integration")
class CommandsTest {
  @TempDir static Path folder;

  private static LocalCluster cluster;
  private static Fleet fleet;
  private static Shell shell;
  private static int used;

  private Device device;
  private String name;

  @BeforeAll
  static void start() throws IOException {
    cluster = LocalCluster.start(folder.resolve("data"), 1);
    fleet = Fleet.of(24).controlPort(0).start();
    shell =
        Shell.at(cluster.addresses()).with("LOCKSTEP_FLEET", fleet.controlAddress().orElseThrow());
  }

  @AfterAll
  static void stop() {
    cluster.close();
    fleet.close();
  }

  @BeforeEach
  void addTarget() {
    device = fleet.device(used++);
    name = device.name();
    shell.ok("target add %s --device %s --model demo --insecure".formatted(name, device.address()));
  }

  @Test
  void transactionsHaveTheFixedJsonFields() {
    JsonNode made = shell.json(set("/system/motd=a") + " --isolation serializable -m why");
    long index = made.get("index").longValue();
    assertThat(index).isPositive();
    String fields =
        "[\"CHANGE\",\"SERIALIZABLE\",\"APPLY\",\"COMPLETE\",\"APPLIED\",[\"" + name + "\"],null]";
    JsonNode shown = shell.json("tx show " + index);
    for (JsonNode one : List.of(made, shown, shell.json("tx list --limit 1").get(0))) {
      assertThat(one.get("index").longValue()).isEqualTo(index);
      assertThat(pick(one, "type", "isolation", "phase", "state", "status", "targets", "failure"))
          .isEqualTo(fields);
    }
    assertThat(shown.at("/proposals/0/diff"))
        .hasToString("[{\"path\":\"/system/motd\",\"before\":null,\"after\":\"a\"}]");
    assertThat(pick(shell.json("rollback " + index), "type", "status", "refersTo"))
        .isEqualTo("[\"ROLLBACK\",\"APPLIED\"," + index + "]");
    assertThat(device.value("/system/motd")).isEmpty();
    assertThat(shell.json("tx list --target " + name).findValuesAsText("type"))
        .containsExactly("IMPORT", "CHANGE", "ROLLBACK");
  }

  @Test
  void targetsTheClusterAndModelsHaveTheFixedJsonFields() {
    long index = shell.json(set("/system/motd=a")).get("index").longValue();
    shell.ok("target update " + name + " --label only=" + name);
    JsonNode targets = shell.json("target list --label only=" + name);
    assertThat(targets).hasSize(1);
    assertThat(pick(targets.get(0), "name", "master", "committedIndex", "appliedIndex"))
        .isEqualTo("[\"%s\",\"n1\",%d,%d]".formatted(name, index, index));
    assertThat(targets.at("/0/term").longValue()).isPositive();
    JsonNode status =
        new Shell()
            .run("cluster --timeout 2m -a " + cluster.addresses() + " status --format json")
            .exits(0)
            .json();
    assertThat(status.get("leader").asText()).isEqualTo("n1");
    assertThat(pick(status.at("/nodes/0"), "id", "address", "live"))
        .isEqualTo("[\"n1\",\"" + cluster.addresses() + "\",true]");
    assertThat(shell.json("model list").findValuesAsText("name")).contains("demo");
    assertThat(shell.ok("model show demo")).containsPattern("demo +2026-12-20 +Lockstep");
  }

  @Test
  void anAbortPrintsItsTransactionAndExits1() {
    shell.ok("device refuse " + name + " --times 1 --message full");
    Shell.Result result = shell.run(set("/system/motd=a") + " --format json").exits(1);
    assertThat(result.json().get("status").asText()).isEqualTo("ABORTED");
    assertThat(result.json().at("/failure/cause").asText()).isEqualTo("DEVICE_REFUSED");
    assertThat(result.err()).contains(name, "full");
    shell.run("tx watch " + result.json().get("index")).exits(1);
  }

  @Test
  void aDeviceThatIsDownExits4AndARollbackCancels() {
    shell.ok("device down " + name);
    String change = set("/system/motd=a") + " --idempotency-key " + name;
    long index = shell.json(change + " --wait committed").get("index").longValue();
    eventually(
        () ->
            assertThat(shell.fails(4, change + " --timeout 500ms"))
                .contains(name + " waits for the device", "lockstep tx cancel " + index));
    assertThat(shell.json("tx list --unfinished").findValuesAsText("index"))
        .containsExactly(Long.toString(index));
    assertThat(shell.ok("rollback " + index + " --dry-run")).contains("would be cancelled");
    assertThat(shell.ok("rollback " + index)).startsWith("Transaction " + index + " aborted");
  }

  @Test
  void aDryRunShowsTheSetsInColourAndChangesNothing() {
    StringWriter out = new StringWriter();
    assertThat(shell.run(out, out, true, set("/system/motd=a") + " --dry-run --show-sets"))
        .isZero();
    assertThat(out.toString())
        .contains("\033[32m+ /system/motd: \"a\"\033[0m", name + " would be sent", "json_ietf_val");
    assertThat(shell.fails(1, set("/interfaces/interface[name=e]/vlan=7") + " --dry-run"))
        .matches("(?s)error: it would be refused:\\s+" + name + ": .*");
    assertThat(shell.fails(1, "get -t " + name + " --path /system/motd"))
        .endsWith("nothing is set at /system/motd");
  }

  @Test
  void yamlValuesStayWhatWasTypedAndErrorsNameTheirLine() throws IOException {
    Path file =
        write(
            "typed.yaml",
            "updates:\n  /system: {motd: no, domain: 1.10, hostname: 010, dns: [null, on]}\n");
    shell.ok("apply " + file + " -t " + name);
    assertThat(shell.json("device show " + name).at("/configuration/demo:system"))
        .isEqualTo(
            Shell.parse(
                "{\"motd\":\"no\",\"domain\":\"1.10\",\"hostname\":\"010\",\"dns\":[\"null\",\"on\"]}"));
    write(
        "typed.yaml",
        "targets: " + name + "\nupdates:\n  /system/motd: fine\n  /vlans/vlan[id=0]/name: none\n");
    assertThat(shell.fails(1, "apply " + file)).startsWith("error: " + file + ":4: " + name + ": ");
    assertThat(shell.fails(2, "apply " + file + " -t other")).contains("names its own targets");
    assertThat(device.value("/system/motd")).contains("no");
  }

  @Test
  void valuesComeFromFilesAndReadsTakeTheirLevel() throws IOException {
    Path file = write("system.yaml", "system:\n  motd: a=b\n");
    String session =
        shell.json("set -t " + name + " --replace-file /=" + file).get("session").asText();
    for (String level :
        List.of("--session " + session, "--max-staleness 0", "--consistency prefix", "--applied")) {
      assertThat(shell.json("get -t " + name + " --path /system/* " + level).get("values"))
          .hasToString("[{\"path\":\"/system/motd\",\"value\":\"a=b\"}]");
    }
    assertThat(shell.fails(1, "get -t " + name + " --session nonsense")).contains("token");
    shell.fails(2, "get -t " + name + " --consistency bounded");
  }

  @Test
  void anEmptyWordNeverMeansEverything() {
    shell.ok(set("/system/motd=a"));
    assertThat(shell.fails(2, "set -t " + name + " --delete ''")).contains("a path is empty");
    assertThat(shell.fails(2, "set -t * --label '' --delete /system")).contains("is empty");
    shell.fails(2, "set --delete /system");
    shell.fails(2, "set -t " + name + " --update /system/motd");
    assertThat(device.value("/system/motd")).contains("a");
  }

  @Test
  void textFromUsersAndDevicesCannotSteerTheTerminal() {
    // YANG allows these in a string. A comment may hold anything.
    String hostile = "a\u009b2J\u202eb";
    String comment = hostile + "\033]0;x\007\nforged";
    JsonNode made = shell.json(set("'/system/motd=" + hostile + "'") + " -m '" + comment + "'");
    assertThat(made.get("comment").asText()).isEqualTo(comment);
    device.change("/system/domain", hostile);
    for (String command :
        List.of(
            "tx show " + made.get("index"),
            "tx list -n 1",
            "get -t " + name,
            "drift " + name,
            "device show " + name)) {
      assertThat(shell.ok(command))
          .as(command)
          .contains("\\u202eb")
          .doesNotContain("\033", "\007", "\u009b", "\u202e", "\nforged");
    }
  }

  @Test
  void driftHasTheFixedFieldsAndExitCodes() {
    shell.ok(set("/interfaces/interface[name=e]/mtu=1500"));
    shell.ok("device change " + name + " --update /system/motd=x");
    shell.ok("drift " + name);
    shell.ok(
        "device change "
            + name
            + " --update /interfaces/interface[name=e]/mtu=900 --delete /system");
    assertThat(shell.run("drift " + name + " --format json").exits(5).json())
        .hasToString(
            "[{\"target\":\""
                + name
                + "\",\"path\":\"/interfaces/interface[name=e]/mtu\",\"kind\":\"changed\",\"intended\":1500,\"actual\":900}]");
    shell.fails(2, "drift --repair --accept");
    shell.ok("device down " + name);
    assertThat(shell.fails(1, "drift " + name)).startsWith("error: " + name + ": ");
  }

  @Test
  void anInventoryIsAddedWholeOrNotAtAllAndItsErrorsNameTheLine() throws IOException {
    String rows = "Name;Address;Dialect\nfresh;%1$s;\nother;%1$s;%2$s\n";
    Path file = write("fleet.csv", rows.formatted(device.address(), "sonik"));
    String add = "target add --model demo --insecure --no-import --file " + file;
    assertThat(shell.fails(1, add)).startsWith("error: " + file + ":3: other: ");
    assertThat(shell.fails(1, "target show fresh")).contains("no target 'fresh'");
    write("fleet.csv", rows.formatted(device.address(), "eos"));
    assertThat(shell.fails(1, add.replace("demo", "absent")))
        .startsWith("error: " + file + ":2: ")
        .contains("absent");
    assertThat(shell.json(add).findValuesAsText("added")).containsExactly("true", "true");
    assertThat(shell.json(add).findValuesAsText("added")).containsExactly("false", "false");
  }

  @Test
  void anUpdateChangesOnlyWhatIsGiven() {
    shell.ok(
        "target update "
            + name
            + " --label a=1 --label b=2 --persistent --dialect-setting set-timeout=9s");
    JsonNode target =
        shell.json("target update " + name + " --remove-label a --no-persistent --drift report");
    assertThat(pick(target, "labels", "persistent", "insecure", "dialectSettings", "drift"))
        .isEqualTo("[{\"b\":\"2\"},false,true,{\"set-timeout\":\"9s\"},\"report\"]");
    assertThat(shell.fails(2, "target update " + name + " --device-password hunter2"))
        .contains("file:PATH")
        .doesNotContain("hunter2");
  }

  @Test
  void aConsumerMovesOnlyPastWhatWasPrinted() throws IOException {
    shell.ok(set("/system/motd=a"));
    String consume = "events --format json --consumer " + name;
    Writer closed = Writer.nullWriter();
    closed.close();
    assertThat(shell.run(closed, new StringWriter(), false, consume)).isEqualTo(1);
    assertThat(sequences(consume + " --limit 2")).containsExactly(1L, 2L);
    assertThat(sequences(consume + " --limit 2")).containsExactly(3L, 4L);
    assertThat(sequences("events --format json --from 2 --limit 1")).containsExactly(2L);
    shell.ok("events --remove-consumer " + name);
    assertThat(sequences(consume + " --limit 1")).containsExactly(1L);
    shell.fails(1, "events --from 999999");
  }

  @Test
  void watchesShowWhatHappens() {
    try (Shell.Job targets = shell.start("target list --watch");
        Shell.Job transactions = shell.start("tx watch")) {
      eventually(
          () -> {
            shell.ok(set("/system/motd=a"));
            assertThat(transactions.output()).contains("change on " + name + "  applied");
          });
      eventually(() -> assertThat(targets.output()).containsPattern(name + " .* synchronized"));
      shell.ok("device down " + name);
      eventually(() -> assertThat(targets.output()).containsPattern(name + " .* unreachable"));
    }
  }

  @Test
  void devicesLagAreBusyHealAndRestart() {
    shell.ok("target remove " + name);
    shell.ok("device lag " + name + " 1h");
    assertThat(shell.json("device busy " + device.port() + " --times 2").at("/0/faults"))
        .hasSize(2);
    assertThat(shell.json("device heal " + name).at("/0/faults")).isEmpty();
    device.change("/system/motd", "a");
    shell.ok("device restart " + name + " --keep");
    assertThat(shell.ok("device show " + name)).contains("\"motd\": \"a\"");
    shell.ok("device restart " + name);
    assertThat(shell.ok("device show " + name)).isEqualTo("{}\n");
    assertThat(shell.json("device list")).hasSameSizeAs(fleet.devices());
    assertThat(shell.fails(1, "device list --fleet " + cluster.addresses()))
        .contains("is no simulator");
  }

  @Test
  void devicesTakeTheHabitsOfLiveOnes() {
    shell.ok("target remove " + name);
    shell.ok("device change " + name + " --unmodeled /system/acme:fans=2");
    shell.ok("device save " + name);
    device.delete("/system");
    shell.ok("device restart " + name + " --saved");
    assertThat(device.value("/system/acme:fans")).contains("2");

    shell.ok("device fail-reads " + name + " --code not-found --path /system");
    shell.ok("device hide " + name + " /system/hostname");
    shell.ok("device hide " + name + " /system/motd --mask");
    shell.ok("device respell " + name);
    shell.ok("device wrap-answers " + name);
    shell.ok("device refuse-deletes " + name + " /system");
    shell.ok("device close-idle " + name + " 1h");
    assertThat(device.faults())
        .containsExactly(
            "reads get NOT_FOUND at /system",
            "hides /system/hostname",
            "masks /system/motd",
            "respells addresses",
            "wraps its answers",
            "refuses to delete /system",
            "closes connections idle for 3600000 ms");
    assertThat(shell.ok("device answer-natively " + name)).contains("a native tree");
    assertThat(shell.fails(1, "device fail-reads " + name + " --code oops")).contains("oops");
    assertThat(shell.json("device heal " + name).at("/0/gets").asLong())
        .isEqualTo(device.getCount());
  }

  @Test
  void devicesAnswerAsLiveOnesDo() {
    shell.ok("target remove " + name);
    shell.ok("device refuse " + name + " --code permission-denied --path /system");
    shell.ok("device commit-slowly " + name + " 2s");
    shell.ok("device fail-absent-deletes " + name);
    shell.ok("device own-default " + name + " /system/motd=welcome");
    shell.ok("device hash " + name + " /system/motd");

    assertThat(device.faults())
        .containsExactly(
            "refuses with PERMISSION_DENIED at /system",
            "commits take 2000 ms",
            "deletes of nothing get NOT_FOUND",
            "/system/motd defaults to welcome",
            "hashes /system/motd");
    assertThat(shell.fails(1, "device logins " + name + " --lock-after 3"))
        .contains("without a password");
    assertThat(shell.json("device heal " + name).at("/0/failedLogins").asText()).isEqualTo("0");
  }

  @Test
  void simulateSaysWhyItCannotStart() {
    assertThat(shell.fails(1, "simulate --count 1 --base-port " + device.port()))
        .contains(Integer.toString(device.port()))
        .hasLineCount(1);
    shell.fails(2, "simulate --count 0");
  }

  private String set(String update) {
    return "set --target " + name + " --update " + update;
  }

  private static List<Long> sequences(String command) {
    return shell.run(command).exits(0).jsonLines().stream()
        .map(event -> event.get("sequence").longValue())
        .toList();
  }

  private static String pick(JsonNode object, String... fields) {
    return Stream.of(fields)
        .map(field -> object.get(field).toString())
        .collect(Collectors.joining(",", "[", "]"));
  }

  private static Path write(String file, String text) throws IOException {
    return Files.writeString(folder.resolve(file), text);
  }
}
