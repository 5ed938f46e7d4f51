package io.lockstep.cli;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.cli.process.ChildProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Runs {@code lockstep} commands as processes, and kills those that remain when it is closed. Each
 * process has a name, and appends its output to NAME.log in one folder. Not thread-safe.
 */
public final class Processes implements AutoCloseable {
  /** These options start a JVM with the least CPU time, which suits a short test. */
  private static final List<String> QUICK_START =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx768m");

  private final Path folder;
  private final List<String> commonOptions;
  private final List<ChildProcess> started = new ArrayList<>();

  public Processes(Path folder) {
    this(folder, QUICK_START);
  }

  /** Gives every process these JVM options, in place of the ones for a quick start. */
  public Processes(Path folder, List<String> jvmOptions) {
    this.folder = folder;
    this.commonOptions = jvmOptions;
  }

  /** Starts a command line, which is split into words as {@link Shell#run} splits it. */
  public ChildProcess start(String name, String line, String... jvmOptions) throws IOException {
    return start(name, List.of(Shell.words(line)), jvmOptions);
  }

  public ChildProcess start(String name, List<String> arguments, String... jvmOptions)
      throws IOException {
    return startRelease(ChildProcess.OWN_CLASS_PATH, name, arguments, jvmOptions);
  }

  /** Starts a command of the release that a class path holds. */
  public ChildProcess startRelease(
      String classPath, String name, List<String> arguments, String... jvmOptions)
      throws IOException {
    List<String> options = new ArrayList<>(commonOptions);
    options.add("-XX:+ExitOnOutOfMemoryError");
    // The class path also has the tests' logging configuration, which would win.
    options.add("-Dlogback.configurationFile=logback.xml");
    options.addAll(List.of(jvmOptions));
    ChildProcess process = ChildProcess.start(classPath, name, folder, options, arguments);
    started.add(process);
    return process;
  }

  public Path log(String name) {
    return folder.resolve(name + ".log");
  }

  /** Waits until a process has printed a text. Fails at once if any process has crashed. */
  public void awaitOutput(String name, String text) {
    eventually(
        () -> {
          requireNoneCrashed();
          assertThat(log(name)).content().contains(text);
        });
  }

  /** Fails with the end of its log if a process has exited without being killed. */
  public void requireNoneCrashed() throws IOException {
    for (ChildProcess process : started) {
      process.requireNotCrashed();
    }
  }

  @Override
  public void close() {
    started.forEach(ChildProcess::kill);
  }
}
