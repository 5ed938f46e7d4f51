package io.lockstep.cli.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lockstep.cli.terminal.CommandFailure;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A {@code lockstep} command in a child process, which never outlives this process. */
public final class ChildProcess {
  private static final List<String> JVM_OPTIONS =
      List.of("--enable-native-access=ALL-UNNAMED", "-Dsun.misc.unsafe.memory.access=allow");

  public static final String OWN_CLASS_PATH = System.getProperty("java.class.path");

  private static final int LOG_LINES_SHOWN = 5;

  private final String name;
  private final Path log;
  private final Process process;
  private volatile boolean killed;

  private ChildProcess(String name, Path log, Process process) {
    this.name = name;
    this.log = log;
    this.process = process;
  }

  /**
   * @param scratch the folder for the child's log; the child deletes it if this process ends first
   */
  public static ChildProcess start(
      String name, Path scratch, List<String> jvmOptions, List<String> arguments)
      throws IOException {
    return start(OWN_CLASS_PATH, name, scratch, jvmOptions, arguments);
  }

  /** Runs the Lockstep release that is on the given class path. */
  public static ChildProcess start(
      String classPath, String name, Path scratch, List<String> jvmOptions, List<String> arguments)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(JVM_OPTIONS);
    command.addAll(jvmOptions);
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(option -> option.matches("-XX:SharedArchiveFile=.*|-XX:\\+Use\\w+GC|-Xlog:.*"))
        .forEach(command::add);
    command.add("-D" + ParentWatchdog.PROPERTY + "=" + scratch);
    command.addAll(List.of("-cp", classPath, "io.lockstep.cli.Lockstep"));
    command.addAll(arguments);
    Path log = scratch.resolve(name + ".log");
    return new ChildProcess(
        name,
        log,
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
            .start());
  }

  public long pid() {
    return process.pid();
  }

  /** Completes with the child's exit status. */
  public CompletableFuture<Integer> exit() {
    return process.onExit().thenApply(Process::exitValue);
  }

  /** Kills the child as {@code kill -9} does, and waits until it has ended. */
  public void kill() {
    killed = true;
    // Process.destroyForcibly would also close the child's standard input, which makes its
    // ParentWatchdog delete the scratch folder.
    process.toHandle().destroyForcibly();
    process.onExit().join();
  }

  /** Fails with the last lines of the child's log if the child ended without being killed. */
  public void requireNotCrashed() throws IOException {
    if (!process.isAlive() && !killed) {
      List<String> lines = new String(Files.readAllBytes(log), UTF_8).lines().toList();
      List<String> last = lines.subList(Math.max(0, lines.size() - LOG_LINES_SHOWN), lines.size());
      throw new CommandFailure(name + " has stopped:\n" + String.join("\n", last));
    }
  }
}
