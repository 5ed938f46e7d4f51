package io.lockstep.cli.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lockstep.cli.process.ChildProcess;
import io.lockstep.cli.terminal.CommandFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Measures a node's heap, threads and CPU, with the JDK's jcmd and the operating system. */
final class ProcessUsage {
  private static final int IDLE_MILLIS = 10_000;
  private static final Pattern HEAP_TOTAL = Pattern.compile("(?m)^Total\\s+\\d+\\s+(\\d+)");
  private static final Pattern THREAD = Pattern.compile("(?m)^\"(.*)\" #\\d+");

  private final ChildProcess process;

  ProcessUsage(ChildProcess process) {
    this.process = process;
  }

  /** The heap in use after a full garbage collection. */
  long liveHeapBytes() throws IOException, InterruptedException {
    return find(HEAP_TOTAL, command("GC.class_histogram"));
  }

  /** The names of Java's threads. */
  List<String> threads() throws IOException, InterruptedException {
    return THREAD.matcher(command("Thread.print")).results().map(name -> name.group(1)).toList();
  }

  /**
   * Idle CPU as a percentage of one core. First waits for the JIT compiler and the collector to
   * finish.
   */
  double idlePercent(BenchEnvironment environment) throws InterruptedException {
    Thread.sleep(environment.size(IDLE_MILLIS));
    long start = System.nanoTime();
    Duration before = cpu();
    Thread.sleep(environment.size(IDLE_MILLIS));
    return 100.0 * cpu().minus(before).toNanos() / (System.nanoTime() - start);
  }

  String command(String... words) throws IOException, InterruptedException {
    Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
    if (!Files.isExecutable(jcmd)) {
      throw new CommandFailure("this part of the benchmark needs a JDK, for its jcmd");
    }
    List<String> command = new ArrayList<>(List.of(jcmd.toString(), Long.toString(process.pid())));
    command.addAll(List.of(words));
    Process running = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(running.getInputStream().readAllBytes(), UTF_8);
    if (running.waitFor() != 0) {
      throw new CommandFailure("jcmd failed: " + output.strip());
    }
    return output;
  }

  private Duration cpu() {
    return ProcessHandle.of(process.pid())
        .flatMap(handle -> handle.info().totalCpuDuration())
        .orElseThrow(() -> new CommandFailure("the system does not tell a node's processor time"));
  }

  private static long find(Pattern pattern, String output) {
    Matcher matcher = pattern.matcher(output);
    if (!matcher.find()) {
      throw new CommandFailure("jcmd printed nothing like " + pattern);
    }
    return Long.parseLong(matcher.group(1));
  }
}
