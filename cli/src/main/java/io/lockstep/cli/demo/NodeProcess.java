package io.lockstep.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lockstep.cli.terminal.CommandFailure;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One {@code lockstep serve} process of the demo. For any thread. */
final class NodeProcess {
  /** Three nodes have to start at once on a laptop, and will never work hard. */
  private static final List<String> JVM_OPTIONS =
      List.of(
          "-XX:TieredStopAtLevel=1",
          "-Xmx1g",
          "-XX:-UsePerfData",
          "--enable-native-access=ALL-UNNAMED",
          "-Dsun.misc.unsafe.memory.access=allow");

  private static final int LOG_LINES_SHOWN = 5;

  final String id;
  final String address;
  final String httpAddress;
  final String logAddress;

  private final Path folder;
  private @Nullable Process process;
  private boolean retired;

  NodeProcess(String id, Path folder, Supplier<String> freeAddress) {
    this.id = id;
    this.folder = folder;
    this.address = freeAddress.get();
    this.httpAddress = freeAddress.get();
    this.logAddress = freeAddress.get();
  }

  synchronized void start(String peers, String engine) throws IOException {
    if (retired) {
      return;
    }
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(JVM_OPTIONS);
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(option -> option.matches("-XX:SharedArchiveFile=.*|-XX:\\+Use\\w+GC|-Xlog:.*"))
        .forEach(command::add);
    command.add("-D" + Tether.PROPERTY + "=" + folder);
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path"), "io.lockstep.cli.Lockstep"));
    command.addAll(List.of("serve", "--data", folder.resolve(id).toString(), "--listen", address));
    command.addAll(List.of("--http", httpAddress));
    command.addAll(List.of("--node-id", id, "--peers", peers, "--engine", engine));
    process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log().toFile()))
            .start();
  }

  synchronized long pid() {
    return requireNonNull(process).pid();
  }

  /** {@code kill -9}. It has ended when this returns. */
  synchronized void kill() {
    if (process != null) {
      // Process.destroyForcibly would also close the tether, on which the node deletes the folder.
      process.toHandle().destroyForcibly();
      process.onExit().join();
      process = null;
    }
  }

  /** Kills it for good, so that a start which races with Ctrl-C leaves nothing behind. */
  synchronized void retire() {
    retired = true;
    kill();
  }

  /** Fails with the node's last words if it has ended by itself. */
  synchronized void requireNotCrashed() throws IOException {
    if (process != null && !process.isAlive()) {
      List<String> lines = new String(Files.readAllBytes(log()), UTF_8).lines().toList();
      List<String> last = lines.subList(Math.max(0, lines.size() - LOG_LINES_SHOWN), lines.size());
      throw new CommandFailure("node " + id + " has stopped:\n" + String.join("\n", last));
    }
  }

  private Path log() {
    return folder.resolve(id + ".log");
  }
}
