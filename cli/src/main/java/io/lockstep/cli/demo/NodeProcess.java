package io.lockstep.cli.demo;

import static java.util.Objects.requireNonNull;

import io.lockstep.cli.process.ChildProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One {@code lockstep serve} process of the demo. Thread-safe. */
final class NodeProcess {
  /** Tuned for a fast start, since three nodes start at once on a laptop and carry little load. */
  private static final List<String> JVM_OPTIONS =
      List.of("-XX:TieredStopAtLevel=1", "-Xmx1g", "-XX:-UsePerfData");

  final String id;
  final String address;
  final String httpAddress;
  final String logAddress;

  private final Path folder;
  private @Nullable ChildProcess process;
  private boolean killedPermanently;

  NodeProcess(String id, Path folder, Supplier<String> freeAddress) {
    this.id = id;
    this.folder = folder;
    this.address = freeAddress.get();
    this.httpAddress = freeAddress.get();
    this.logAddress = freeAddress.get();
  }

  synchronized void start(String peers, String engine) throws IOException {
    if (killedPermanently) {
      return;
    }
    List<String> command = new ArrayList<>();
    command.addAll(List.of("serve", "--data", folder.resolve(id).toString(), "--listen", address));
    command.addAll(List.of("--http", httpAddress));
    command.addAll(List.of("--node-id", id, "--peers", peers, "--engine", engine));
    process = ChildProcess.start(id, folder, JVM_OPTIONS, command);
  }

  synchronized long pid() {
    return requireNonNull(process).pid();
  }

  /** Kills the node as {@code kill -9} does, and waits until it has ended. */
  synchronized void kill() {
    if (process != null) {
      process.kill();
    }
  }

  /**
   * Kills the node and prevents a restart, so that a start that races with Ctrl-C leaves no
   * process.
   */
  synchronized void killPermanently() {
    killedPermanently = true;
    kill();
  }

  /** Fails with the last lines of the node's log if the node ended without being killed. */
  synchronized void requireNotCrashed() throws IOException {
    if (process != null) {
      process.requireNotCrashed();
    }
  }
}
