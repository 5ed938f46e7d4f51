package io.lockstep.cli.interop;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.cli.Shell;
import io.lockstep.simulator.Fleet;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

@EnabledIfSystemProperty(named = "interop.servers", matches = ".+", disabledReason = "no -Pinterop")
class GnmicTest extends ClientFixture {
  @Override
  String program() {
    return "gnmic";
  }

  private List<String> asBob(String password) {
    return List.of("gnmic", "-a", address, "--tls-ca", "ca.pem", "-u", "bob", "-p", password);
  }

  private String gnmic(String command, String... options) throws Exception {
    return ok(Stream.concat(asBob(PASSWORD).stream(), Stream.of(command)).toList(), options);
  }

  @Test
  void capabilitiesWithAPasswordOrACertificate() throws Exception {
    assertThat(gnmic("capabilities")).contains("demo", "JSON_IETF");
    assertThat(run(asBob("wrong"), "capabilities").output()).contains("Unauthenticated");
    assertThat(
            ok(
                List.of(
                    "gnmic",
                    "-a",
                    address,
                    "--tls-ca",
                    "ca.pem",
                    "--tls-cert",
                    "admin.pem",
                    "--tls-key",
                    "admin.key",
                    "capabilities")))
        .contains("demo");
  }

  @Test
  void setByFlagsThenGetAndSubscribe() throws Exception {
    gnmic("set", "--target", "leaf", "--update-path", "/system/domain", "--update-value", "100");
    assertThat(device.value("/system/domain")).contains("100");
    gnmic("set", "--target", "leaf", "--update", "/vlans/vlan[id=7]/name:::string:::seven");

    assertThat(gnmic("get", "--target", "leaf", "--path", "/vlans")).contains("seven");
    assertThat(gnmic("get", "--metadata", "lockstep-target=leaf", "--path", "/system/uptime"))
        .contains("uptime");
    assertThat(
            gnmic(
                "subscribe",
                "--metadata",
                "lockstep-target=leaf",
                "--mode",
                "once",
                "--path",
                "/vlans"))
        .contains("seven");

    gnmic("set", "--target", "leaf", "--delete", "/vlans/vlan[id=7]");
    assertThat(device.value("/vlans")).isEmpty();
  }

  @Test
  void setByRequestFileWithTheTargetInTheMetadata() throws Exception {
    String file = Shell.PROJECT.resolve("examples/gnmic-request.yaml").toString();
    assertThat(run(asBob(PASSWORD), "set", "--request-file", file).output())
        .contains("lockstep-target");
    gnmic("set", "--metadata", "lockstep-target=leaf", "--request-file", file);
    assertThat(device.value("/system/hostname")).contains("lobby");
  }

  @Test
  void diffShowsWhereTwoTargetsDiffer() throws Exception {
    Files.writeString(
        folder.resolve("targets.yaml"),
        """
        targets:
          one: {address: "%s", metadata: {lockstep-target: leaf}}
          two: {address: "%1$s", metadata: {lockstep-target: twin}}
        """
            .formatted(address));
    try (var twins = Fleet.of(1).start()) {
      shell.ok("target add twin --model demo --insecure --device " + twins.device(0).address());
      shell.ok("set --target leaf --update /system/motd=first");
      shell.ok("set --target twin --update /system/motd=second");
      assertThat(
              ok(
                  List.of(
                      "gnmic",
                      "--config",
                      "targets.yaml",
                      "--tls-ca",
                      "ca.pem",
                      "-u",
                      "bob",
                      "-p",
                      PASSWORD),
                  "diff",
                  "--ref",
                  "one",
                  "--compare",
                  "two",
                  "--path",
                  "/system/motd"))
          .containsPattern("(?s)-.*first.*\\+.*second");
    }
  }
}
