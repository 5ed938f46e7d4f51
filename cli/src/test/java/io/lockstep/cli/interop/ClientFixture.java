package io.lockstep.cli.interop;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.lockstep.cli.Processes;
import io.lockstep.cli.Shell;
import io.lockstep.controller.Ports;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/**
 * A {@code lockstep serve} process with TLS and users, and one simulated device as its target
 * {@code leaf}, for a client that others wrote. The tests are skipped if that client is not on the
 * PATH. The user {@code admin} has a certificate, and {@code bob} has a password.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("integration")
abstract class ClientFixture {
  static final String PASSWORD = "correct-horse-battery";

  record Run(int exit, String output) {}

  final String address = Ports.freeAddress();
  Path folder;
  Device device;
  Shell shell;
  private Fleet fleet;
  private Processes processes;

  /** A program whose presence shows that the client is installed. */
  abstract String program();

  @BeforeAll
  void startNode(@TempDir Path scratch) throws IOException {
    assumeTrue(
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(each -> Files.isExecutable(Path.of(each, program()))),
        program() + " is not installed");
    folder = scratch;
    String users = " --users " + folder.resolve("users.json");
    Shell local = new Shell().with("LOCKSTEP_NEW_PASSWORD", PASSWORD);
    local.ok("certs " + folder + " --node n1=127.0.0.1 --client admin");
    local.ok("user add admin --role admin --no-password" + users);
    local.ok("user add bob --role writer" + users);
    processes = new Processes(folder);
    processes.start(
        "n1",
        List.of(
            "serve",
            "--data=" + folder.resolve("data"),
            "--listen=" + address,
            "--http=127.0.0.1:0",
            "--users=" + folder.resolve("users.json"),
            "--tls-ca=" + folder.resolve("ca.pem"),
            "--tls-cert=" + folder.resolve("n1.pem"),
            "--tls-key=" + folder.resolve("n1.key")));
    fleet = Fleet.of(1).start();
    device = fleet.device(0);
    shell =
        Shell.at(address)
            .with("LOCKSTEP_TLS_CA", folder.resolve("ca.pem").toString())
            .with("LOCKSTEP_TLS_CERT", folder.resolve("admin.pem").toString())
            .with("LOCKSTEP_TLS_KEY", folder.resolve("admin.key").toString());
    eventually(
        () -> assertThat(shell.json("cluster status").get("format").asInt()).isGreaterThan(1));
    shell.ok("target add leaf --model demo --insecure --device " + device.address());
  }

  @AfterAll
  void stopNode() {
    if (processes != null) {
      processes.close();
      fleet.close();
    }
  }

  /** Runs a program in the scratch folder, which is also its home, so that it finds no settings. */
  Run run(List<String> command, String... more) throws IOException, InterruptedException {
    List<String> words = new ArrayList<>(command);
    words.addAll(List.of(more));
    Path output = Files.createTempFile(folder, "output", ".txt");
    ProcessBuilder builder =
        new ProcessBuilder(words)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile());
    builder.environment().keySet().removeIf(name -> name.matches("(?i).*_proxy|XDG_.*|GNMIC_.*"));
    builder.environment().put("HOME", folder.toString());
    Process process = builder.start();
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("%s ends", words).isTrue();
      return new Run(process.exitValue(), Files.readString(output));
    } finally {
      process.destroyForcibly();
    }
  }

  String ok(List<String> command, String... more) throws IOException, InterruptedException {
    Run run = run(command, more);
    assertThat(run.exit()).as(run.output()).isZero();
    return run.output();
  }
}
