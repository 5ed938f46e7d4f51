package io.lockstep.controller.node;

import com.google.common.net.HostAndPort;
import io.lockstep.controller.cluster.LeaseTiming;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.gate.Capacity;
import io.lockstep.controller.northbound.call.NameRules;
import io.lockstep.controller.security.SecurityOptions;
import io.lockstep.model.BadInput;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A node's settings, as a mutable builder. Not thread-safe. */
public final class NodeOptions {
  public static final String DEFAULT_ID = "n1";
  public static final int DEFAULT_SNAPSHOT_EVERY = 20_000;

  /** The percentage of the heap that the fleet's configuration may take. */
  public static final int DEFAULT_CONFIGURATION_SHARE = 60;

  final Path data;
  String id = DEFAULT_ID;
  HostAndPort listen = HostAndPort.fromParts("127.0.0.1", 0);
  @Nullable HostAndPort advertise;
  HostAndPort http = HostAndPort.fromParts("127.0.0.1", 0);
  SortedMap<String, String> peers = new TreeMap<>();
  boolean join;
  boolean metricsPerTarget;
  String engine = "ratis";
  StateLimits limits = StateLimits.DEFAULT;
  LeaseTiming timing = LeaseTiming.DEFAULT;
  SecurityOptions security = new SecurityOptions();
  Capacity capacity = Capacity.DEFAULT;
  int snapshotEvery = DEFAULT_SNAPSHOT_EVERY;
  Duration driftInterval = Duration.ofMinutes(5);
  boolean onosGet;
  long configurationBytes = Runtime.getRuntime().maxMemory() / 100 * DEFAULT_CONFIGURATION_SHARE;
  @Nullable InstantSource loginClock;

  public NodeOptions(Path data) {
    this.data = data;
  }

  public NodeOptions id(String nodeId) {
    id = nodeId;
    return this;
  }

  /** Where clients and other nodes are served. Port 0 is any free one. */
  public NodeOptions listen(HostAndPort address) {
    listen = address;
    return this;
  }

  /** Where the dashboard, the metrics and the probes are served. Port 0 is any free one. */
  public NodeOptions http(HostAndPort address) {
    http = address;
    return this;
  }

  /** Where the other nodes reach the gRPC server, if not at the address that it listens on. */
  public NodeOptions advertise(HostAndPort address) {
    advertise = address;
    return this;
  }

  /** The log's address on each node, this one included. With none, it is a cluster of one. */
  public NodeOptions peers(Map<String, String> addresses) {
    peers = new TreeMap<>(addresses);
    return this;
  }

  /** With an empty data folder, waits to be added to a running cluster instead of founding one. */
  public NodeOptions join(boolean existing) {
    join = existing;
    return this;
  }

  public NodeOptions metricsPerTarget(boolean wanted) {
    metricsPerTarget = wanted;
    return this;
  }

  public NodeOptions engine(String name) {
    engine = name;
    return this;
  }

  public NodeOptions limits(StateLimits bounds) {
    limits = bounds;
    return this;
  }

  public NodeOptions timing(LeaseTiming spans) {
    timing = spans;
    return this;
  }

  /** The most appends to the log between two snapshots. */
  public NodeOptions snapshotEvery(int appends) {
    snapshotEvery = appends;
    return this;
  }

  /** How often each target with a drift policy is checked. */
  public NodeOptions driftInterval(Duration interval) {
    driftInterval = interval;
    return this;
  }

  /** Whether gNMI's Get is answered in onos-config's format. */
  public NodeOptions onosGet(boolean on) {
    onosGet = on;
    return this;
  }

  /**
   * Replaces the cluster's clock in telling when a password that a device has refused may be tried
   * again.
   */
  public NodeOptions loginClock(InstantSource clock) {
    loginClock = clock;
    return this;
  }

  public NodeOptions security(SecurityOptions settings) {
    security = settings;
    return this;
  }

  public NodeOptions capacity(Capacity bounds) {
    capacity = bounds;
    return this;
  }

  /** Whether the node has no peers, and is not joining a cluster. */
  boolean isAlone() {
    return peers.size() <= 1 && !join;
  }

  void check() throws BadInput {
    NameRules.checked("node", id);
    for (Map.Entry<String, String> peer : peers.entrySet()) {
      NameRules.checked("node", peer.getKey());
    }
    if (!peers.isEmpty() && !peers.containsKey(id)) {
      throw new BadInput("--peers must name this node too, and has no '" + id + "'; set --node-id");
    }
    if (Set.copyOf(peers.values()).size() < peers.size()) {
      throw new BadInput("--peers gives two nodes the same address");
    }
    if (join && peers.isEmpty()) {
      throw new BadInput("--join needs --peers, with at least this node's own address");
    }
  }

  /** The gRPC address for other nodes. A server on all interfaces advertises its log's host. */
  String advertised(int port) {
    if (advertise != null) {
      return advertise.withDefaultPort(port).toString();
    }
    boolean everywhere = listen.getHost().equals("0.0.0.0") || listen.getHost().equals("::");
    String host =
        everywhere
            ? HostAndPort.fromString(peers.getOrDefault(id, "127.0.0.1")).getHost()
            : listen.getHost();
    return HostAndPort.fromParts(host, port).toString();
  }

  /** The heap that the fleet's configuration may take on this node. */
  public NodeOptions configurationBytes(long bytes) {
    configurationBytes = bytes;
    return this;
  }
}
