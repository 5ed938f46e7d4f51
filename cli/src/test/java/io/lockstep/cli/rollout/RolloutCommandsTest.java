package io.lockstep.cli.rollout;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lockstep.api.v1.Rollout;
import io.lockstep.cli.Shell;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.terminal.Terminal;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Rollouts as a user runs them, on a real node and simulated devices. */
class RolloutCommandsTest extends RolloutFixture {
  private static final String GREET = "set --target * --update " + MOTD + "=hello";

  @Test
  void aRolloutThatPassesIsFollowedWaveByWave() {
    long last = shell.json("tx list --limit 1").at("/0/index").longValue();

    String printed = shell.ok(GREET + " -m greeting --waves 1,100%" + CHECKS + QUICK);

    long id = newestRollout();
    assertThat(printed.replaceAll(" in [\\d.ms]+\\.\n$", "."))
        .isEqualTo(
            """
            Rollout %1$d: 4 targets in 2 waves, with 2 checks. Each wave has a soak of 10ms.
              wave 1 of 2  transaction %2$d on device-1
              wave 1 of 2  passed
              wave 2 of 2  transaction %3$d on device-2, device-3, device-4
              wave 2 of 2  passed
            Rollout %1$d is done on 4 targets."""
                .formatted(id, last + 1, last + 2));
    assertThat(held(MOTD)).containsOnly("hello");
    assertThat(shell.json("rollout show " + id))
        .isEqualTo(
            Shell.parse(
                """
                {"id": %d, "status": "DONE", "failure": null, "waves": [
                  {"targets": ["device-1"], "transaction": %d, "status": "PASSED"},
                  {"targets": ["device-2", "device-3", "device-4"], "transaction": %d, "status": "PASSED"}]}
                """
                    .formatted(id, last + 1, last + 2)));
    assertThat(shell.ok("rollout show " + id))
        .containsPattern("2 +ports stay up +passed +4 values on 4 targets");
    assertThat(shell.ok("rollout list"))
        .containsPattern(id + " +done +2 of 2 waves +4 .* greeting");
    assertThat(shell.json("tx show " + (last + 1)).get("rollout").longValue()).isEqualTo(id);
    assertThat(shell.ok("events"))
        .containsSubsequence(
            "rollout " + id + " running",
            "rollout " + id + " wave 1 passed",
            "transaction " + (last + 2) + " applied",
            "rollout " + id + " done");
    assertThat(shell.run("events --format json").jsonLines())
        .filteredOn(event -> event.path("rollout").longValue() == id)
        .last()
        .satisfies(event -> assertThat(event.get("rolloutStatus").asText()).isEqualTo("DONE"));
    assertThat(shell.fails(1, "rollout abort " + id)).contains("rollout " + id);
  }

  @Test
  void aFailedCheckUndoesEveryWaveAndReachesNoFurtherDevice() throws IOException {
    Path change =
        file(
            "change.yaml",
            """
            changes:
              - {targets: '*', updates: {/system/motd: hello}}
              - {targets: device-2, updates: {'/interfaces/interface[name=eth1]/enabled': false}}
            """);

    Shell.Result result =
        shell.run("apply " + change + " --format json --waves 1" + CHECKS + QUICK).exits(1);

    JsonNode rollout = result.json();
    assertThat(rollout.get("status").asText()).isEqualTo("UNDONE");
    assertThat(rollout.get("waves").findValuesAsText("status"))
        .containsExactly("UNDONE", "UNDONE", "PENDING", "PENDING");
    assertThat(Stream.of("cause", "wave", "check", "target", "path", "before", "after"))
        .map(field -> rollout.get("failure").get(field).asText())
        .containsExactly(
            "CHECK_FAILED", "2", "ports stay up", "device-2", PORT + "/oper-status", "up", "down");
    assertThat(result.err())
        .contains("was undone", "ports stay up", "device-2", PORT + "/oper-status", "down");
    assertThat(held(MOTD)).containsOnly("-");
    assertThat(held(PORT + "/enabled")).containsOnly("-");
    assertThat(fleet.devices())
        .map(device -> wasSent(device, "hello"))
        .containsExactly(true, true, false, false);
    assertThat(shell.run("rollout watch " + rollout.get("id")).exits(1).out())
        .endsWith(
            """
              wave 2 of 4  failed: ports stay up
              wave 2 of 4  undone
              wave 1 of 4  undone
            """);
  }

  @Test
  void aPathThatMatchesNothingPausesUntilItIsResumed() throws IOException {
    String uplink = "/interfaces/interface[name=uplink]/oper-status";
    Path checks = file("uplink.yaml", "- name: uplink\n  path: " + uplink + "\n  stays: up");

    String why = shell.fails(4, GREET + " --waves 100% --checks " + checks + QUICK);

    long id = newestRollout();
    assertThat(why).contains("is paused", "uplink", "lockstep rollout resume " + id);
    assertThat(held(MOTD)).containsOnly("-");
    assertThat(shell.run("rollout watch --format json " + id).exits(4).jsonLines())
        .singleElement()
        .satisfies(view -> assertThat(view.at("/failure/cause").asText()).isEqualTo("NO_DATA"));

    shell.ok("device state * " + uplink + "=up");
    shell.ok("rollout resume " + id);
    assertThat(shell.ok("rollout watch " + id)).contains("is done on 4 targets");
    assertThat(held(MOTD)).containsOnly("hello");
  }

  @Test
  void aRolloutGoesOnWithoutItsCommandAndCanBePausedAndAborted() {
    String start = GREET + " --waves 1 --soak 1h --wait committed --idempotency-key once";
    JsonNode started = shell.json(start);
    long id = started.get("id").longValue();
    assertThat(started.get("status").asText()).isEqualTo("RUNNING");
    assertThat(shell.ok(start)).contains("lockstep rollout watch " + id);
    eventually(() -> assertThat(held(MOTD)).containsExactly("hello", "-", "-", "-"));

    assertThat(shell.fails(1, "set --target device-4 --update " + MOTD + "=other"))
        .contains("rollout " + id);
    assertThat(shell.ok("rollout pause " + id)).startsWith("Rollout " + id + " is paused.");
    assertThat(shell.json("rollout list --unfinished").findValuesAsText("cause"))
        .containsExactly("PAUSED_BY_USER");
    assertThat(shell.ok("rollout abort " + id)).isEqualTo("Rollout " + id + " is undone.\n");
    assertThat(held(MOTD)).containsOnly("-");
    assertThat(shell.fails(1, start)).contains("rollout " + id + " was undone");
  }

  @Test
  void anUndoThatADeviceRefusesIsTriedAgainOnRequest() {
    long id = shell.json(GREET + " --waves 1 --soak 1h --wait committed").get("id").longValue();
    eventually(
        () -> assertThat(shell.ok("rollout show " + id)).containsPattern("1 +(settling|soaking)"));
    fleet.device(0).refuse();

    assertThat(shell.fails(4, "rollout abort " + id))
        .contains("device-1: it was not restored", "Try the undo again with");

    fleet.device(0).heal();
    shell.ok("rollout resume " + id);
    assertThat(shell.fails(1, "rollout watch " + id)).endsWith("was undone: it was aborted");
    assertThat(held(MOTD)).containsOnly("-");
  }

  @Test
  void followingEndsWhenNothingAdvancesWithinTheTimeout() throws Exception {
    fleet.device(0).down();
    long id = shell.json(GREET + " --waves 1 --wait committed").get("id").longValue();
    StringWriter printed = new StringWriter();
    Terminal terminal = new Terminal(printed, printed, Map.of(), false);

    try (Client client = Client.connect(cluster.addresses())) {
      Rollout start = Rollout.newBuilder().setId(id).setStatus(Rollout.Status.RUNNING).build();
      Rollout last =
          new RolloutFollower(client, terminal, Optional.of(Duration.ofMillis(50)))
              .await(start, false);
      assertThat(new RolloutOutcome(terminal, false).followed(last).code()).isEqualTo(4);
    }
    assertThat(printed.toString()).contains("is still running", "rollout watch " + id);
    fleet.device(0).up();
  }

  @Test
  void aDryRunShowsTheWavesAndTriesTheChecks() {
    long newest = newestRollout();
    String plan = GREET + " --dry-run --waves 1,100% --spread-by site" + CHECKS;

    assertThat(shell.ok(plan))
        .contains("+ /system/motd: \"hello\"", "Valid on 4 targets in 2 waves, with 2 checks.")
        .containsPattern("1 +2 +device-1, device-3\n2 +2 +device-2, device-4\n")
        .containsPattern("1 +ports stay up +\\w+ +2 values on 2 targets");

    shell.ok("device fail-reads device-4 --code unimplemented");
    Shell.Result blind = shell.run(plan + " --format json").exits(1);
    assertThat(blind.err()).contains("would stop", "device-4");
    assertThat(blind.json().at("/waves/1/checks/0/status").asText()).isEqualTo("NO_DATA");
    assertThat(blind.json().at("/preview/proposals/0/diff/0/after").asText()).isEqualTo("hello");
    assertThat(newestRollout()).isEqualTo(newest);
    assertThat(held(MOTD)).containsOnly("-");
  }

  @Test
  void intentsGoOutInWavesAndTheirUndoReleasesThem() throws IOException {
    String intent =
        "intent: names\ntargets: '*'\nconfig:\n  - path: /system/hostname\n    value: ${target.name}\n";
    String waves = " --waves 1,100%" + CHECKS + QUICK;
    String apply = "intent apply " + file("names.yaml", intent) + waves;

    JsonNode plan = shell.run(apply + " --check --format json").exits(5).json();
    assertThat(plan.get("waves")).hasSize(2);
    assertThat(shell.ok(apply + " --plan " + plan.get("digest").asText()))
        .contains("is done on 4 targets");
    assertThat(held("/system/hostname"))
        .containsExactly("device-1", "device-2", "device-3", "device-4");
    long id = newestRollout();
    assertThat(shell.ok(apply)).isEqualTo("Nothing to change.\n");
    assertThat(newestRollout()).isEqualTo(id);

    file("names.yaml", intent + "  - path: " + PORT + "/enabled\n    value: false\n");
    assertThat(shell.fails(1, apply)).contains("was undone", "ports stay up", "device-1");
    assertThat(shell.ok("intent remove names --dry-run")).doesNotContain("enabled");

    assertThat(shell.json("intent remove names" + waves).get("status").asText()).isEqualTo("DONE");
    assertThat(held("/system/hostname")).containsOnly("-");
  }

  @Test
  void intentsAreNotReportedAsAppliedWhileTheirRolloutCanStillBeUndone() throws IOException {
    Path intent =
        file(
            "motd.yaml",
            "intent: motd\ntargets: '*'\nconfig:\n  - {path: /system/motd, value: hello}");
    String apply = "intent apply " + intent + " --waves 100% --soak 1h";
    long id = shell.json(apply + " --wait committed").get("id").longValue();
    eventually(
        () -> assertThat(shell.ok("rollout show " + id)).containsPattern("1 +(settling|soaking)"));
    shell.ok("rollout pause " + id);

    assertThat(shell.fails(4, apply)).startsWith("Rollout " + id + " is paused");
    assertThat(shell.fails(0, "intent apply --check " + intent))
        .isEqualTo("warning: rollout " + id + " wrote these values, and can still be undone");
  }

  @Test
  void mistakesAreRefusedBeforeAnythingStarts() throws IOException {
    long newest = newestRollout();
    for (String waves : List.of("0", "1,,2", "101%", "0%", "1.5", "half", "''")) {
      assertThat(shell.fails(2, GREET + " --waves " + waves)).startsWith("error: --waves has");
    }
    assertThat(shell.fails(2, GREET + CHECKS)).contains("need --waves");
    Path checks =
        file(
            "wrong.yaml",
            """
            checks:
              - {name: a, path: /system/uptim, expect: after > 0}
            """);
    assertThat(shell.fails(1, GREET + " --waves 1 --checks " + checks))
        .contains("wrong.yaml:2", "uptim");
    file("wrong.yaml", "\n\n- {name: a, path: /system/uptime, expect: aftr > 0}");
    assertThat(shell.fails(1, GREET + " --waves 1 --checks " + checks))
        .contains("wrong.yaml:3", "aftr");
    assertThat(shell.fails(1, GREET + " --waves 1 --spread-by rack")).contains("rack");
    assertThat(shell.fails(1, "set -t * --waves 1 --update " + PORT + "/vlan=7")).contains("vlan");
    assertThat(shell.fails(1, "rollout show 999")).contains("999");
    assertThat(newestRollout()).isEqualTo(newest);
  }
}
