package io.lockstep.cli.bench;

import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.NettyChannelBuilder;
import io.lockstep.cli.process.ChildProcess;
import io.lockstep.cli.process.FreePorts;
import io.lockstep.cli.process.ParentWatchdog;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.Terminal;
import io.lockstep.model.Durations;
import io.lockstep.model.Limits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The processes, connections and scratch folder of one part of the benchmark. */
final class BenchEnvironment implements AutoCloseable {
  private static final Duration TIMEOUT = Duration.ofMinutes(3);
  private static final Duration POLL_INTERVAL = Duration.ofMillis(20);

  /** A node runs as 'lockstep serve' does, with the heap that the goals allow it. */
  private static final List<String> NODE_JVM = List.of("-Xmx1g", "-XX:+ExitOnOutOfMemoryError");

  private final String part;
  private final Terminal terminal;
  private final int shrink;
  private final @Nullable Path recordings;
  private final Path folder;
  private final FreePorts ports = new FreePorts();
  private final List<ChildProcess> children = new ArrayList<>();
  private final Map<String, ManagedChannel> channels = new HashMap<>();

  BenchEnvironment(String part, Terminal terminal, int shrink, @Nullable Path recordings)
      throws IOException {
    this.part = part;
    this.terminal = terminal;
    this.shrink = shrink;
    this.recordings = recordings;
    this.folder = Files.createTempDirectory("lockstep-bench-");
  }

  int size(int full) {
    return Math.max(1, full / shrink);
  }

  void progress(String text) {
    terminal.note(part + ": " + text);
  }

  Path folder() {
    return folder;
  }

  String freeAddress() {
    return ports.get();
  }

  ChildProcess start(String name, List<String> jvmOptions, List<String> arguments)
      throws IOException {
    ChildProcess child = ChildProcess.start(name, folder, jvmOptions, arguments);
    children.add(child);
    return child;
  }

  ChildProcess startNode(String name, List<String> jvmOptions, List<String> arguments)
      throws IOException {
    List<String> options = new ArrayList<>(NODE_JVM);
    options.addAll(jvmOptions);
    if (recordings != null) {
      options.add("-XX:StartFlightRecording=settings=profile,name=bench");
    }
    return start(name, options, arguments);
  }

  /** Saves a node's Flight Recorder file, if {@code --record} was given. */
  void keepRecording(String name, ChildProcess node) throws IOException, InterruptedException {
    if (recordings != null) {
      new ProcessUsage(node)
          .command(
              "JFR.dump",
              "name=bench",
              "filename=" + recordings.toAbsolutePath().resolve(part + "-" + name + ".jfr"));
    }
  }

  /** Returns the same kind of channel for Lockstep and for the baseline. */
  ManagedChannel channel(String address) {
    return channels.computeIfAbsent(
        address,
        unused ->
            NettyChannelBuilder.forTarget(address)
                .usePlaintext()
                .proxyDetector(target -> null)
                .directExecutor()
                .disableRetry()
                .maxInboundMessageSize(Limits.SET_BYTES)
                .build());
  }

  /** Polls until the condition holds. A failed call counts as false. */
  void await(String what, BooleanSupplier condition) throws IOException, InterruptedException {
    long end = System.nanoTime() + TIMEOUT.toNanos();
    String lastError = "";
    while (System.nanoTime() - end < 0) {
      for (ChildProcess child : children) {
        child.requireNotCrashed();
      }
      try {
        if (condition.getAsBoolean()) {
          return;
        }
      } catch (StatusRuntimeException e) {
        lastError = ": " + e.getMessage();
        channels.values().forEach(ManagedChannel::resetConnectBackoff);
      }
      Thread.sleep(POLL_INTERVAL.toMillis());
    }
    throw new CommandFailure(
        "waited " + Durations.format(TIMEOUT) + " in vain for " + what + lastError);
  }

  @Override
  public void close() {
    channels.values().forEach(ManagedChannel::shutdownNow);
    children.forEach(ChildProcess::kill);
    ParentWatchdog.delete(folder);
  }
}
