package io.lockstep.cli.interop;

import static io.lockstep.controller.LocalCluster.eventually;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * Three Lockstep processes manage two gNMI servers that others wrote, and that have a configuration
 * already. What a server holds and what it was sent are taken from the server. See docs/interop.md.
 */
@EnabledIfSystemProperty(named = "interop.servers", matches = ".+", disabledReason = "no -Pinterop")
class InteropTest extends InteropFixture {
  private static final String E1 = "/interfaces/interface[name=e1]";
  private static final String E2 = "/interfaces/interface[name=e2]";
  private static final String E9 = "/interfaces/interface[name=e9]";
  private static final String DOMAIN = "/system/config/domain-name";
  private static final String BANNER = "/system/config/login-banner";

  /** OpenConfig has power over Ethernet and lemming does not, so lemming refuses this. */
  private static final String REFUSED = " --update " + E1 + "/ethernet/poe/config/enabled=false";

  private static final String NEW_PORT =
      "'={\"config\":{\"type\":\"ethernetCsmacd\",\"mtu\":1400}}'";

  @Test
  void theMainJob() throws IOException {
    // Adding and importing write nothing.
    var expected = configurations();
    var writes = writes();
    addTargets();
    assertThat(writes()).isEqualTo(writes);
    for (OutsideServer server : servers) {
      assertThat(shell.ok("get --target " + server.name() + " --path /"))
          .contains("uplink", "server", "9000", "edge", "b.example");
    }
    assertNoDrift();

    // One change to both.
    Map<String, String> change = Map.of(E1 + "/config/mtu", "1500", DOMAIN, "example.net");
    set("--update " + E1 + "/config/mtu=1500 --update " + DOMAIN + "=example.net");
    expected = withOnEach(expected, change);
    assertThat(configurations()).isEqualTo(expected);

    // Lemming refuses a change, some of it to what was made by hand after the import.
    Map<String, String> byHand = with(port("e9", "by hand"), Map.of(BANNER, "by hand"));
    servers.forEach(server -> server.byHand().set(byHand));
    expected = configurations();
    writes = writes();
    String error =
        shell.fails(
            1,
            "set --target * --update %s/config/description=x --update %s/config/type=ethernetCsmacd --update %s=x --update %s=x"
                    .formatted(E9, E9, HOSTNAME, DOMAIN)
                + REFUSED);
    assertThat(error).contains("lemming", "INVALID_ARGUMENT", "poe");
    awaitState("SYNCHRONIZED");
    assertThat(configurations()).isEqualTo(expected);
    assertThat(writesSince(writes).get("lemming")).as("only the refused Set").hasSize(1);

    // A rollback brings back an imported value, and one that was made by hand since.
    int overwrite = set("--update " + E2 + "/config/mtu=1400 --update " + BANNER + "=Welcome");
    assertThat(configurations())
        .isEqualTo(withOnEach(expected, Map.of(E2 + "/config/mtu", "1400", BANNER, "Welcome")));
    shell.ok("rollback " + overwrite);
    assertThat(configurations()).isEqualTo(expected);

    assertThatNothingIsWrittenAfter(this::reconnect);

    // Both restart from a file that has the work by hand, but none of Lockstep's.
    restart(with(STARTUP, byHand));
    assertThat(configurations()).isEqualTo(expected);
    servers.forEach(server -> shell.ok("import " + server.name()));
    assertNoDrift();
  }

  @Test
  void rollbacksOfWholeEntriesAndLeafListsLeaveEachServerAsItWas() {
    addTargets();
    servers.forEach(
        server -> server.byHand().set(Map.of(E2 + "/ethernet/config/duplex-mode", "FULL")));
    var before = configurations();
    for (String change :
        List.of(
            "--update " + E9 + NEW_PORT,
            "--replace " + E2 + NEW_PORT,
            "--delete " + E2,
            "--delete /interfaces/interface[name=*]",
            "--delete /interfaces/interface",
            "--update '" + SEARCH + "=[\"c.example\",\"b.example\"]'",
            "--delete " + SEARCH)) {
      int index = set(change);
      configurations()
          .forEach((name, now) -> assertThat(now).as(change).isNotEqualTo(before.get(name)));
      assertNoManagedDrift();
      shell.ok("rollback " + index);
      assertThat(configurations()).as("after the rollback of " + change).isEqualTo(before);
    }
    assertThatNothingIsWrittenAfter(this::reconnect);
  }

  @Test
  void neitherANewConnectionNorANewMasterRepeatsAReplaceOrADelete() throws IOException {
    addTargets();
    set("--replace " + E1 + NEW_PORT + " --delete " + E2);
    assertThatNothingIsWrittenAfter(this::reconnect);
    String master = shell.json("target show lemming").get("master").asText();
    assertThatNothingIsWrittenAfter(
        () -> {
          nodes.kill(master);
          eventually(
              () ->
                  assertThat(shell.json("target list"))
                      .noneMatch(target -> target.get("master").asText().equals(master)));
          awaitState("SYNCHRONIZED");
        });
    nodes.start(master);
    nodes.awaitLive();
  }

  @Test
  void aServerThatRestartsEmptyGetsWhatWasWrittenAndARepairBringsTheRest() throws IOException {
    addTargets();
    set("--update " + E9 + NEW_PORT + " --update " + E1 + "/config/mtu=1500");
    var before = configurations();
    restart(Map.of());
    for (OutsideServer server : servers) {
      assertThat(server.configuration())
          .contains(entry(E9 + "/config/mtu", "1400"), entry(E1 + "/config/mtu", "1500"));
    }
    shell.ok("drift --repair");
    assertThat(configurations()).isEqualTo(before);
    assertNoManagedDrift();
  }

  @Test
  void driftIsFoundAndARepairLeavesWhatIsUnmanaged() {
    addTargets();
    set("--update " + DOMAIN + "=example.net");
    var before = configurations();
    for (OutsideServer server : servers) {
      server.byHand().set(Map.of(E1 + "/config/mtu", "1280", BANNER, "by hand"));
      server.byHand().delete(DOMAIN);
      assertThat(drift(server.name(), 5))
          .containsExactlyInAnyOrder(
              "changed " + E1 + "/config/mtu", "missing " + DOMAIN, "unmanaged " + BANNER);
    }
    shell.ok("drift --repair");
    assertThat(configurations()).isEqualTo(withOnEach(before, Map.of(BANNER, "by hand")));
  }

  @Test
  void theProbeFindsEachDialectAndTheCheckLeavesEachServerAsItWas() {
    addTargets();
    assertThat(shell.ok("target show lemming"))
        .contains(
            "module-prefixes=off", "origin=openconfig", "read-with=subscribe", "values=scalar");
    assertThat(shell.ok("target show onos")).contains("get-root=top-level", "values=scalar");
    var before = configurations();
    for (OutsideServer server : servers) {
      var report =
          shell.json("target check " + server.name() + " --write " + E1 + "/config/description");
      assertThat(report.get("workingValues").toString()).contains("scalar");
      assertThat(report.toString()).doesNotContain("uplink", "e1");
    }
    assertThat(configurations()).isEqualTo(before);
  }

  /** Lemming then cannot be read at all, and ONOS's server seems to hold nothing. */
  @Test
  void aRollbackKeepsThePortWhereTheDialectDoesNotReadTheServer() {
    for (OutsideServer server : servers) {
      add(server, "--dialect scalar --dialect-setting get-root=whole");
    }
    var before = configurations();
    shell.ok("rollback " + set("--update " + E1 + NEW_PORT));
    assertThat(configurations().get("onos")).isEqualTo(before.get("onos"));
    assertThat(configurations().get("lemming"))
        .contains(entry(E1 + "/config/description", "uplink"))
        .doesNotContainKey(E1 + "/config/mtu");
  }

  /**
   * A change follows the event, so that whatever the event causes has been sent before the look.
   */
  private void assertThatNothingIsWrittenAfter(Runnable event) {
    var before = writes();
    event.run();
    int marker = set("--update /system/config/motd-banner=marker");
    assertThat(writesSince(before).values())
        .allSatisfy(
            sets ->
                assertThat(sets).singleElement().asString().contains("Set of 1 ", "motd-banner"));
    shell.ok("rollback " + marker);
  }
}
