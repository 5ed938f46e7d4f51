package io.lockstep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.controller.Ports;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Follows the page on security, with real processes on loopback in place of its hosts. */
@Tag("integration")
@Tag("long")
class SecurityPageTest {
  private static final String BOBS_PASSWORD = "bob's own pässword";
  private static final String DEVICES_PASSWORD = "the-leaf's-own-password";
  private static final Pattern FILE =
      Pattern.compile("(?<= )(tls|users\\.json|secrets|(?<=--data )n\\d)\\b");

  @TempDir Path folder;
  private final Map<String, String> addresses = new HashMap<>();
  private final List<String> nodes = new ArrayList<>();

  private final Shell shell =
      new Shell()
          .with("LOCKSTEP_TIMEOUT", "2m")
          .with("LOCKSTEP_NEW_PASSWORD", BOBS_PASSWORD)
          .with("LOCKSTEP_PASSWORD", BOBS_PASSWORD);

  @Test
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  void theClusterOfThreeWorksAndKeepsItsSecrets() throws IOException {
    try (Fleet fleet = guardedDevice();
        Processes processes = new Processes(folder)) {
      addresses.put("10.0.1.1:9339", fleet.device(0).address());
      for (Transcript step :
          Transcript.of(Files.readString(Shell.PROJECT.resolve("docs/security.md")))) {
        follow(step, processes);
      }
      assertThat(fleet.device(0).value("/vlans/vlan[id=10]/name")).contains("users");

      Shell admin =
          shell
              .with("LOCKSTEP_ADDRESS", here("10.0.0.1:9339"))
              .with("LOCKSTEP_TLS_CA", folder + "/tls/ca.pem")
              .with("LOCKSTEP_TLS_CERT", folder + "/tls/admin.pem")
              .with("LOCKSTEP_TLS_KEY", folder + "/tls/admin.key");
      assertThat(admin.json("tx list"))
          .filteredOn(transaction -> transaction.get("type").asText().equals("CHANGE"))
          .map(change -> change.get("user").asText())
          .containsExactly("bob");
      admin.ok("cluster backup " + folder.resolve("backup"));
      assertThat(admin.ok("target show leaf-1")).doesNotContain(DEVICES_PASSWORD);
    }
    assertThat(folder.resolve("node3.log"))
        .content()
        .contains("Refused bob: ")
        .doesNotContain("mine");
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file :
          files
              .filter(Files::isRegularFile)
              .filter(each -> !each.endsWith("secrets/leaf-1"))
              .toList()) {
        assertThat(new String(Files.readAllBytes(file), UTF_8).contains("own-password"))
            .as(file.toString())
            .isFalse();
      }
    }
  }

  @Test
  void usersAreEditedWithoutWideningAGrantByMistake() throws IOException {
    Path file = folder.resolve("users.json");
    String users = " --users " + file;
    shell.ok("user add ci --no-password --role writer --target a,b" + users);

    assertThat(Files.getPosixFilePermissions(file))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    assertThat(shell.fails(2, "user grant ci --role writer --target ''" + users))
        .contains("is empty");
    assertThat(shell.fails(2, "user grant ci --role writer --label ''" + users))
        .contains("is empty");
    assertThat(shell.fails(1, "user add ci --no-password --role admin" + users)).contains("exists");
    assertThat(shell.fails(1, "user revoke ci --role writer" + users)).contains("writer on a, b");
    assertThat(
            new Shell().with("LOCKSTEP_NEW_PASSWORD", "short").fails(1, "user password ci" + users))
        .contains("from 8");
    assertThat(shell.ok("user revoke ci --role writer --target a --target b" + users))
        .contains("no grant");
    shell.ok("user remove ci" + users);
    assertThat(shell.ok("user list" + users)).doesNotContain("ci");
  }

  @Test
  void certificatesAreNotReplacedUnasked() throws IOException {
    shell.ok("certs " + folder);
    String authority = Files.readString(folder.resolve("ca.pem"));
    String node = Files.readString(folder.resolve("n1.pem"));

    assertThat(shell.fails(1, "certs " + folder)).contains("--renew");
    assertThat(shell.fails(2, "certs --client ca " + folder)).contains("cannot name");
    shell.ok("certs --renew " + folder);
    assertThat(folder.resolve("ca.pem")).hasContent(authority);
    assertThat(folder.resolve("n1.pem")).content().isNotEqualTo(node);
    assertThat(Files.getPosixFilePermissions(folder.resolve("n1.key")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }

  private Fleet guardedDevice() throws IOException {
    Path devices = folder.resolve("devices");
    shell.ok("certs --node leaf " + devices);
    Path secrets = Files.createDirectory(folder.resolve("secrets"));
    Files.copy(devices.resolve("ca.pem"), secrets.resolve("devices.pem"));
    Files.writeString(secrets.resolve("leaf-1"), DEVICES_PASSWORD + "\n");
    return Fleet.of(1)
        .tls(devices.resolve("leaf.pem"), devices.resolve("leaf.key"), null)
        .password("lockstep", DEVICES_PASSWORD)
        .start();
  }

  private void follow(Transcript step, Processes processes) throws IOException {
    String command =
        FILE.matcher(here(step.command()))
            .replaceAll(name -> Matcher.quoteReplacement(folder + "/" + name.group()));
    if (command.startsWith("serve ")) {
      String name = "node" + (nodes.size() + 1);
      nodes.add(name);
      processes.start(name, command);
      return;
    }
    nodes.forEach(name -> processes.awaitOutput(name, "serves gRPC"));
    StringWriter printed = new StringWriter();
    int exit = shell.run(printed, printed, false, command);
    step.check(printed.toString().replace(folder + "/", ""));
    assertThat(exit).as(command + "\n" + printed).isEqualTo(step.exit());
  }

  /** Every address of the page becomes one on loopback, so that nothing leaves this machine. */
  private String here(String text) {
    return Pattern.compile("\\d+(\\.\\d+){3}(:\\d+)?")
        .matcher(text)
        .replaceAll(
            address ->
                address.group(2) == null
                    ? "127.0.0.1"
                    : addresses.computeIfAbsent(address.group(), unused -> Ports.freeAddress()));
  }
}
