package io.lockstep.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lockstep.api.v1.ClusterServiceGrpc;
import io.lockstep.api.v1.ClusterStatus;
import io.lockstep.api.v1.GetStatusRequest;
import io.lockstep.api.v1.ListTargetsRequest;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.cli.Processes;
import io.lockstep.cli.Shell;
import io.lockstep.cli.client.CallFailed;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.client.ClientSettings;
import io.lockstep.cli.client.RetryTimeouts;
import io.lockstep.cli.process.ChildProcess;
import io.lockstep.controller.Ports;
import io.lockstep.controller.node.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import org.awaitility.core.ThrowingRunnable;

/**
 * Three {@code lockstep serve} processes. Each reaches the other nodes and the devices through its
 * own proxies: all use the same host names, which a hosts file per node maps to that node's
 * proxies. Not thread-safe.
 */
final class Nodes implements AutoCloseable {
  static final List<String> IDS = List.of("n1", "n2", "n3");
  static final String DEVICES = "devices";
  private static final String DISCARDED = "The test has deleted this node's folder.";

  /** Generous, since it only bounds a failing test. An overloaded machine needs more minutes. */
  static final Duration PATIENCE = Duration.ofMinutes(Long.getLong("faults.patience", 3));

  private final Path folder;
  private final String engine;
  private final Processes processes;
  private final Map<String, Integer> ports = new TreeMap<>();
  private final Map<String, Integer> logPorts = new TreeMap<>();
  private final Map<List<String>, Link> links = new HashMap<>();
  private final Map<String, ChildProcess> running = new TreeMap<>();
  private final Map<String, String> releases = new HashMap<>();
  private final Set<String> joiners = new HashSet<>();
  private final Map<String, Client> clients = new TreeMap<>();

  Nodes(Path folder, List<Integer> devicePorts) throws IOException {
    this(folder, devicePorts, "ratis");
  }

  Nodes(Path folder, List<Integer> devicePorts, String engine) throws IOException {
    this.folder = folder;
    this.engine = engine;
    this.processes = new Processes(folder);
    for (String id : IDS) {
      ports.put(id, Ports.free());
      logPorts.put(id, Ports.free());
      clients.put(id, client(List.of(address(id)), Duration.ofSeconds(5)));
    }
    for (String id : IDS) {
      String proxies = "127.0.1." + (IDS.indexOf(id) + 1);
      StringBuilder hosts = new StringBuilder("127.0.0.1 localhost " + id + ".test\n");
      for (String other : others(id)) {
        link(id, other).carry(proxies, ports.get(other));
        link(id, other).carry(proxies, logPorts.get(other));
        hosts.append(proxies).append(' ').append(other).append(".test\n");
      }
      for (int port : devicePorts) {
        link(id, DEVICES).carry(proxies, port);
      }
      Files.writeString(folder.resolve(id + ".hosts"), hosts + proxies + " " + DEVICES + ".test\n");
    }
  }

  static List<String> others(String id) {
    return IDS.stream().filter(other -> !other.equals(id)).toList();
  }

  static Client client(List<String> addresses, Duration timeout) throws IOException {
    return new Client(ClientSettings.plain(addresses).with(RetryTimeouts.of(timeout)));
  }

  /** A node's address for clients, which bypasses the proxies. */
  String address(String id) {
    return "127.0.0.1:" + ports.get(id);
  }

  List<String> addresses() {
    return IDS.stream().map(this::address).toList();
  }

  Link link(String from, String to) {
    return links.computeIfAbsent(List.of(from, to), unused -> new Link());
  }

  /** Runs commands on all nodes. */
  Shell shell() {
    return shell(IDS);
  }

  Shell shell(List<String> ids) {
    return Shell.at(ids.stream().map(this::address).collect(Collectors.joining(",")))
        .with("LOCKSTEP_TIMEOUT", PATIENCE.toSeconds() + "s");
  }

  String logAddress(String id) {
    return id + ".test:" + logPorts.get(id);
  }

  /** The class path of the last release of format 1, or empty if -Dupgrade.from names none. */
  static String oldRelease() {
    String from = System.getProperty("upgrade.from", "");
    return from.isEmpty() ? "" : Path.of(from, "lib/lockstep.jar").toString();
  }

  /** The class path that a node last ran. */
  String release(String id) {
    return releases.getOrDefault(id, ChildProcess.OWN_CLASS_PATH);
  }

  void start(String id) throws IOException {
    start(id, release(id));
  }

  /** Starts a node that waits to be added. It keeps the flag for that at later starts. */
  void join(String id) throws IOException {
    joiners.add(id);
    start(id);
  }

  /** Waits until a node that was told to join has said that it waits. */
  void awaitWaiting(String id) {
    eventually(
        () -> {
          String log = Files.readString(processes.log(id));
          assertThat(log.lastIndexOf("waits to be added"))
              .isGreaterThan(log.lastIndexOf(DISCARDED));
        });
  }

  /** Waits until a removed node has stopped by itself, if it runs, and deletes its folder. */
  void discard(String id) throws IOException {
    if (running.containsKey(id)) {
      assertThat(awaitExit(id)).isEqualTo(1);
      assertThat(Files.readAllLines(processes.log(id)))
          .filteredOn(line -> line.startsWith("error: "))
          .last()
          .asString()
          .contains("it was removed from the cluster");
    }
    Folders.delete(folder.resolve(id));
    Files.writeString(processes.log(id), DISCARDED + "\n", StandardOpenOption.APPEND);
  }

  /** Starts a node of the release that a class path holds. */
  void start(String id, String classPath) throws IOException {
    releases.put(id, classPath);
    String peers = IDS.stream().map(n -> n + "=" + logAddress(n)).collect(Collectors.joining(","));
    running.put(
        id,
        processes.startRelease(
            classPath,
            id,
            List.of(
                "serve",
                "--data=" + folder.resolve(id),
                "--node-id=" + id,
                "--engine=" + engine,
                "--peers=" + peers,
                "--join=" + joiners.contains(id),
                "--listen=" + address(id),
                "--advertise=" + id + ".test",
                "--http=127.0.0.1:0",
                "--history=10000000",
                // So that crashes meet snapshots and purges.
                "--snapshot-every=300"),
            "-Djdk.net.hosts.file=" + folder.resolve(id + ".hosts")));
  }

  /** Sends SIGKILL to all these nodes, and only then waits for them to exit. */
  void kill(List<String> ids) {
    ids.forEach(id -> handle(id).ifPresent(ProcessHandle::destroyForcibly));
    ids.forEach(id -> running.remove(id).kill());
  }

  /** Sends SIGTERM, and waits for the node to exit. */
  void terminate(String id) {
    handle(id).orElseThrow().destroy();
    awaitExit(id);
  }

  /** Waits for a node to exit, and returns its exit status. */
  int awaitExit(String id) {
    int status = running.get(id).exit().orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
    running.remove(id);
    return status;
  }

  void signal(String id, String signal) throws IOException, InterruptedException {
    String command = "kill -" + signal + " " + running.get(id).pid();
    assertThat(new ProcessBuilder("sh", "-c", command).start().waitFor()).as(command).isZero();
  }

  /** Heals the links, and starts the nodes that are down. */
  void mend() throws IOException {
    links.values().forEach(Link::heal);
    for (String id : IDS) {
      if (!running.containsKey(id)) {
        start(id);
      }
    }
  }

  ClusterStatus status(String id) throws InterruptedException {
    return clients
        .get(id)
        .read(ClusterServiceGrpc.getGetStatusMethod(), GetStatusRequest.getDefaultInstance());
  }

  /** Waits until each node has a leader, serves, and sees the others live. Gives that leader. */
  String awaitWhole() {
    AtomicReference<String> leader = new AtomicReference<>();
    eventually(
        () -> {
          for (String id : IDS) {
            clients
                .get(id)
                .read(
                    TargetServiceGrpc.getListTargetsMethod(),
                    ListTargetsRequest.getDefaultInstance());
            ClusterStatus status = status(id);
            assertThat(status.getLeader()).as("%s's leader", id).isNotEmpty();
            assertThat(status.getNodesList())
                .hasSize(IDS.size())
                .allMatch(ClusterStatus.Node::getLive);
            leader.set(status.getLeader());
          }
        });
    return leader.get();
  }

  /** Fails at once if a node has ended by itself. */
  void eventually(ThrowingRunnable assertion) {
    await()
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(200))
        .pollInSameThread()
        .ignoreExceptionsInstanceOf(CallFailed.class)
        .untilAsserted(
            () -> {
              for (ChildProcess node : running.values()) {
                node.requireNotCrashed();
              }
              assertion.run();
            });
  }

  @Override
  public void close() {
    processes.close();
    clients.values().forEach(Client::close);
    links.values().forEach(Link::close);
  }

  private Optional<ProcessHandle> handle(String id) {
    long pid = running.get(id).pid();
    return ProcessHandle.current().children().filter(child -> child.pid() == pid).findAny();
  }
}
