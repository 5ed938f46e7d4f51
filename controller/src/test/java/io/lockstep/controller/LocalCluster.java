package io.lockstep.controller;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.net.HostAndPort;
import io.grpc.StatusRuntimeException;
import io.lockstep.controller.node.Controller;
import io.lockstep.controller.node.NodeOptions;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/**
 * Real nodes in this process, named n1 and on, with real logs on disk and real gRPC between them.
 */
public final class LocalCluster implements AutoCloseable {
  /** Generous, since it only bounds a failing test. */
  public static final Duration PATIENCE = Duration.ofSeconds(90);

  private final Path folder;
  private final Consumer<NodeOptions> settings;
  private final SortedMap<String, String> logAddresses = new TreeMap<>();
  private final SortedMap<String, String> addresses = new TreeMap<>();
  private final SortedMap<String, Controller> running = new TreeMap<>();
  private final Map<String, Api> apis = new HashMap<>();

  private LocalCluster(Path folder, Consumer<NodeOptions> settings) {
    this.folder = folder;
    this.settings = settings;
  }

  public static LocalCluster start(Path folder, int nodes) {
    return start(folder, nodes, options -> {});
  }

  public static LocalCluster start(Path folder, int nodes, Consumer<NodeOptions> settings) {
    LocalCluster cluster = planned(folder, nodes, settings);
    cluster.startAll();
    return cluster;
  }

  /** A cluster with its addresses chosen, and no node started yet. */
  public static LocalCluster planned(Path folder, int nodes, Consumer<NodeOptions> settings) {
    LocalCluster cluster = new LocalCluster(folder, settings);
    for (int i = 1; i <= nodes; i++) {
      cluster.logAddresses.put("n" + i, Ports.freeAddress());
      cluster.addresses.put("n" + i, Ports.freeAddress());
    }
    return cluster;
  }

  public static void eventually(org.awaitility.core.ThrowingRunnable assertion) {
    await()
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(20))
        .pollInSameThread()
        .ignoreExceptionsInstanceOf(StatusRuntimeException.class)
        .untilAsserted(assertion);
  }

  /** Starts the nodes that are not running, and waits until all are ready. */
  public void startAll() {
    addresses.keySet().stream().filter(id -> !running.containsKey(id)).forEach(this::start);
    eventually(() -> assertThat(running.values()).allMatch(Controller::isReady));
  }

  /** Starts a node, and does not wait until it is ready. */
  public Controller start(String id) {
    return start(id, options -> {});
  }

  /** Starts a node, new or not, that waits to be added. Gives the address of its log. */
  public String join(String id) {
    String log = Ports.freeAddress();
    addresses.putIfAbsent(id, Ports.freeAddress());
    start(id, options -> options.peers(Map.of(id, log)).join(true));
    return log;
  }

  public Path data(String id) {
    return folder.resolve(id);
  }

  /** Starts a node with options of its own. */
  public Controller start(String id, Consumer<NodeOptions> own) {
    NodeOptions options =
        new NodeOptions(folder.resolve(id))
            .id(id)
            .listen(HostAndPort.fromString(address(id)))
            .peers(logAddresses);
    settings.andThen(own).accept(options);
    try {
      running.put(id, Controller.start(options));
    } catch (IOException | BadInput e) {
      throw new IllegalStateException(e);
    }
    return node(id);
  }

  /** Stops a node abruptly, as a crash would. */
  public void kill(String id) {
    forget(id).close();
  }

  /** Stops a node gracefully, as SIGTERM would. */
  public void stop(String id) throws InterruptedException {
    forget(id).stop();
  }

  public void restartAll() {
    ids().forEach(this::kill);
    startAll();
  }

  /** The IDs of the running nodes. */
  public List<String> ids() {
    return List.copyOf(running.keySet());
  }

  public Controller node(String id) {
    return running.get(id);
  }

  public String address(String id) {
    return addresses.get(id);
  }

  /** The addresses of all nodes, as the command line takes them. */
  public String addresses() {
    return String.join(",", addresses.values());
  }

  public String leader() {
    AtomicReference<String> leader = new AtomicReference<>();
    eventually(
        () -> {
          List<String> leading =
              ids().stream()
                  .filter(id -> node(id).backend().node().log().leadingTerm() != 0)
                  .toList();
          assertThat(leading).hasSize(1);
          leader.set(leading.get(0));
        });
    return leader.get();
  }

  public String follower() {
    String leader = leader();
    return ids().stream().filter(id -> !id.equals(leader)).findFirst().orElseThrow();
  }

  /** A client of the first running node. */
  public Api api() {
    return api(running.firstKey());
  }

  public Api api(String id) {
    return apis.computeIfAbsent(id, unused -> Api.at(address(id)));
  }

  @Override
  public void close() {
    ids().forEach(this::kill);
  }

  private Controller forget(String id) {
    Api api = apis.remove(id);
    if (api != null) {
      api.close();
    }
    return running.remove(id);
  }
}
