package io.lockstep.cli.interop;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import io.lockstep.cli.Shell;
import io.lockstep.cli.interop.OutsideServer.Program;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;

/** Three nodes for all tests, and for each test new servers that hold {@link #STARTUP}. */
@Tag("integration")
abstract class InteropFixture {
  static final String HOSTNAME = "/system/config/hostname";
  static final String SEARCH = "/system/dns/config/search";

  static final Map<String, String> STARTUP =
      with(
          with(port("e1", "uplink"), port("e2", "server")),
          Map.of(HOSTNAME, "edge", SEARCH, "[b.example, a.example]"));

  static ThreeNodes nodes;
  static Shell shell;

  final List<OutsideServer> servers = new ArrayList<>();

  @BeforeAll
  static void startNodes(@TempDir Path folder) throws IOException {
    String models = System.getProperty("openconfig.models", "");
    assumeFalse(models.isEmpty(), "openconfig.models is not set");
    nodes = new ThreeNodes(folder);
    nodes.awaitLive();
    shell = nodes.shell();
    shell.ok("model add openconfig '" + models + "'");
  }

  @BeforeEach
  void startServers(@TempDir Path folder) throws IOException {
    for (Program program : Program.values()) {
      servers.add(new OutsideServer(program, folder, STARTUP));
    }
  }

  @AfterEach
  void stopServers() {
    servers.forEach(OutsideServer::close);
    servers.forEach(server -> shell.run("target remove " + server.name()));
  }

  @AfterAll
  static void stopNodes() {
    if (nodes != null) {
      nodes.close();
    }
  }

  void addTargets() {
    servers.forEach(server -> assertThat(add(server, "--dialect auto")).contains("imported"));
    awaitState("SYNCHRONIZED");
  }

  static String add(OutsideServer server, String dialect) {
    return shell.ok(
        "target add %s --device %s --model openconfig --insecure %s"
            .formatted(server.name(), server.address(), dialect));
  }

  /** Applies a change to both servers, and gives its index. */
  static int set(String change) {
    return shell.json("set --target * " + change).get("index").intValue();
  }

  void reconnect() {
    disconnect();
    servers.forEach(OutsideServer::reconnect);
    awaitState("SYNCHRONIZED");
  }

  void restart(Map<String, String> configuration) throws IOException {
    disconnect();
    for (OutsideServer server : servers) {
      server.restart(configuration);
      server.reconnect();
    }
    awaitState("SYNCHRONIZED");
  }

  private void disconnect() {
    servers.forEach(OutsideServer::disconnect);
    awaitState("UNREACHABLE");
  }

  void awaitState(String state) {
    eventually(
        () ->
            assertThat(shell.json("target list"))
                .hasSameSizeAs(servers)
                .extracting(target -> target.get("state").asText())
                .containsOnly(state));
  }

  static void assertNoDrift() {
    assertThat(drift("", 0)).isEmpty();
  }

  /** Lemming gives a new port defaults that are not the model's, which show as unmanaged. */
  static void assertNoManagedDrift() {
    assertThat(drift("", 0)).allMatch(line -> line.startsWith("unmanaged"));
  }

  static List<String> drift(String options, int exit) {
    List<String> lines = new ArrayList<>();
    for (JsonNode each : shell.run("drift --format json " + options).exits(exit).json()) {
      lines.add(each.get("kind").asText() + " " + each.get("path").asText());
    }
    return lines;
  }

  Map<String, Map<String, String>> configurations() {
    return byServer(OutsideServer::configuration);
  }

  Map<String, List<String>> writes() {
    return byServer(OutsideServer::writes);
  }

  Map<String, List<String>> writesSince(Map<String, List<String>> before) {
    return byServer(each -> each.writes().stream().skip(before.get(each.name()).size()).toList());
  }

  private <T> Map<String, T> byServer(Function<OutsideServer, T> look) {
    Map<String, T> answers = new TreeMap<>();
    servers.forEach(server -> answers.put(server.name(), look.apply(server)));
    return answers;
  }

  Map<String, Map<String, String>> withOnEach(
      Map<String, Map<String, String>> configurations, Map<String, String> leaves) {
    return byServer(server -> with(configurations.get(server.name()), leaves));
  }

  static Map<String, String> with(Map<String, String> leaves, Map<String, String> more) {
    Map<String, String> all = new TreeMap<>(leaves);
    all.putAll(more);
    return all;
  }

  static Map<String, String> port(String name, String description) {
    String config = "/interfaces/interface[name=" + name + "]/config/";
    return Map.of(
        config + "name",
        name,
        config + "type",
        "ethernetCsmacd",
        config + "mtu",
        "9000",
        config + "description",
        description);
  }
}
