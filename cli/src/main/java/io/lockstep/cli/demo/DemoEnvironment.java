package io.lockstep.cli.demo;

import static java.util.Objects.requireNonNull;

import io.lockstep.api.v1.ClusterServiceGrpc;
import io.lockstep.api.v1.ClusterStatus;
import io.lockstep.api.v1.GetStatusRequest;
import io.lockstep.api.v1.ListTargetsRequest;
import io.lockstep.api.v1.Target;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.cli.client.CallFailed;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.client.ClientSettings;
import io.lockstep.cli.client.RetryTimeouts;
import io.lockstep.cli.fleet.FleetInventory;
import io.lockstep.cli.process.FreePorts;
import io.lockstep.cli.process.ParentWatchdog;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.model.Durations;
import io.lockstep.model.yang.DemoModel;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the demo runs on: three node processes, a fleet in this process, and a scratch folder. */
final class DemoEnvironment implements AutoCloseable {
  static final int DEVICES = 20;
  private static final int NODES = 3;
  private static final int SPINES = 4;

  /** Far longer than any step needs, so that only a fault exceeds it. */
  static final Duration TIMEOUT = Duration.ofMinutes(2);

  private static final Duration POLL_INTERVAL = Duration.ofMillis(50);

  interface WaitCondition {
    boolean holds() throws InterruptedException;
  }

  final Path folder;
  final List<NodeProcess> nodes;

  private final String engine;
  private final Thread onSignal = new Thread(this::tearDown, "demo-cleanup");
  private @Nullable Fleet fleet;
  private @Nullable Client client;
  private volatile boolean tornDown;

  DemoEnvironment(String engine) throws IOException {
    this.engine = engine;
    Path scratch = Files.createTempDirectory("lockstep-demo-");
    FreePorts ports = new FreePorts();
    folder = scratch;
    nodes =
        IntStream.rangeClosed(1, NODES)
            .mapToObj(n -> new NodeProcess("n" + n, scratch, ports))
            .toList();
    Runtime.getRuntime().addShutdownHook(onSignal);
  }

  /** Returns when every node is a live member. */
  void start() throws IOException, InterruptedException {
    for (NodeProcess node : nodes) {
      start(node);
    }
    fleet = Fleet.of(DEVICES).controlPort(0).start();
    FleetInventory.write(
        inventory(),
        fleet,
        DemoModel.NAME,
        "",
        true,
        position ->
            "role="
                + (position < SPINES ? "spine" : "leaf")
                + " site="
                + (position % 2 == 0 ? "ams" : "fra"));
    client =
        new Client(ClientSettings.plain(addresses()).with(RetryTimeouts.of(Duration.ofSeconds(2))));
    awaitAllNodes();
  }

  void start(NodeProcess node) throws IOException {
    node.start(
        nodes.stream()
            .map(peer -> peer.id + "=" + peer.logAddress)
            .collect(Collectors.joining(",")),
        engine);
  }

  void awaitAllNodes() throws IOException, InterruptedException {
    await(
        "the nodes to form a cluster",
        () ->
            status().getNodesList().stream().filter(ClusterStatus.Node::getLive).count() == NODES);
  }

  Path inventory() {
    return folder.resolve("fleet.csv");
  }

  List<String> addresses() {
    return nodes.stream().map(node -> node.address).toList();
  }

  Fleet fleet() {
    return requireNonNull(fleet);
  }

  ClusterStatus status() throws InterruptedException {
    return requireNonNull(client)
        .read(ClusterServiceGrpc.getGetStatusMethod(), GetStatusRequest.getDefaultInstance());
  }

  /** Returns the targets by name, in natural order. */
  Map<String, Target> targets() throws InterruptedException {
    Map<String, Target> targets = new TreeMap<>(Phrases.naturalOrder());
    requireNonNull(client)
        .read(TargetServiceGrpc.getListTargetsMethod(), ListTargetsRequest.getDefaultInstance())
        .getTargetsList()
        .forEach(target -> targets.put(target.getSpec().getName(), target));
    return targets;
  }

  /**
   * Polls until the condition holds. Failed calls are retried, as at startup and during a failover.
   */
  void await(String what, WaitCondition condition) throws IOException, InterruptedException {
    long end = System.nanoTime() + TIMEOUT.toNanos();
    String lastError = "";
    while (System.nanoTime() - end < 0) {
      for (NodeProcess node : nodes) {
        node.requireNotCrashed();
      }
      try {
        if (condition.holds()) {
          return;
        }
        lastError = "";
      } catch (CallFailed failure) {
        lastError = ": " + failure.reason();
      }
      Thread.sleep(POLL_INTERVAL.toMillis());
    }
    throw new CommandFailure(
        "waited " + Durations.format(TIMEOUT) + " in vain for " + what + lastError);
  }

  @Override
  public void close() {
    tearDown();
    if (client != null) {
      client.close();
    }
    if (fleet != null) {
      fleet.close();
    }
    try {
      Runtime.getRuntime().removeShutdownHook(onSignal);
    } catch (IllegalStateException e) {
      // The JVM is already shutting down after Ctrl-C, and the hook has cleaned up.
    }
  }

  /**
   * Whether the nodes have been stopped. After that, a failed step is expected and not reported.
   */
  boolean isTornDown() {
    return tornDown;
  }

  private void tearDown() {
    tornDown = true;
    nodes.forEach(NodeProcess::killPermanently);
    ParentWatchdog.delete(folder);
  }
}
