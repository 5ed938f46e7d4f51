package io.lockstep.cli.bench;

import static java.util.Objects.requireNonNull;

import io.grpc.ManagedChannel;
import io.lockstep.api.sim.DeviceStatus;
import io.lockstep.api.v1.AddTargetsRequest;
import io.lockstep.api.v1.ClusterServiceGrpc;
import io.lockstep.api.v1.ClusterStatus;
import io.lockstep.api.v1.DeviceSecurity;
import io.lockstep.api.v1.GetStatusRequest;
import io.lockstep.api.v1.ListTargetsRequest;
import io.lockstep.api.v1.SyncState;
import io.lockstep.api.v1.Target;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.cli.process.ChildProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;

/** A cluster of 'lockstep serve' processes. */
final class BenchCluster {
  private final BenchEnvironment environment;
  private final SortedMap<String, String> addresses = new TreeMap<>();
  private final SortedMap<String, ChildProcess> processes = new TreeMap<>();
  private final Map<String, List<String>> arguments = new TreeMap<>();
  private final List<String> jvmOptions;

  BenchCluster(BenchEnvironment environment, int count, String... jvmOptions)
      throws IOException, InterruptedException {
    this.jvmOptions = List.of(jvmOptions);
    this.environment = environment;
    StringJoiner peers = new StringJoiner(",");
    for (int n = 1; n <= count; n++) {
      addresses.put("n" + n, environment.freeAddress());
      peers.add("n" + n + "=" + environment.freeAddress());
    }
    for (Map.Entry<String, String> node : addresses.entrySet()) {
      String id = node.getKey();
      String data = Files.createTempDirectory(environment.folder(), id).toString();
      arguments.put(
          id,
          List.of(
              "serve",
              "--data",
              data,
              "--listen",
              node.getValue(),
              "--http",
              environment.freeAddress(),
              "--node-id",
              id,
              "--peers",
              peers.toString()));
      start(id);
    }
    environment.await(
        "the nodes to form a cluster",
        () ->
            status().getNodesList().stream().filter(ClusterStatus.Node::getLive).count() == count);
  }

  String leader() {
    return status().getLeader();
  }

  /** The ids of the running nodes. */
  List<String> ids() {
    return List.copyOf(processes.keySet());
  }

  ChildProcess process(String id) {
    return requireNonNull(processes.get(id));
  }

  ManagedChannel channel(String id) {
    return environment.channel(requireNonNull(addresses.get(id)));
  }

  void kill(String id) {
    requireNonNull(processes.remove(id)).kill();
  }

  /** Kills a node and starts it again on its data folder. Returns before it listens. */
  void restart(String id) throws IOException {
    kill(id);
    start(id);
  }

  private void start(String id) throws IOException {
    processes.put(id, environment.startNode(id, jvmOptions, requireNonNull(arguments.get(id))));
  }

  /** Adds the devices as targets, and waits until each is synchronized by its final master. */
  void add(List<DeviceStatus> devices, String model) throws IOException, InterruptedException {
    add(devices, model, Map.of());
  }

  void add(List<DeviceStatus> devices, String model, Map<String, String> dialectSettings)
      throws IOException, InterruptedException {
    AddTargetsRequest.Builder request = AddTargetsRequest.newBuilder().setNoImport(true);
    for (DeviceStatus device : devices) {
      request.addTargets(
          TargetSpec.newBuilder()
              .setName(device.getName())
              .setAddress(device.getAddress())
              .setModel(model)
              .putAllDialectSettings(dialectSettings)
              .setSecurity(DeviceSecurity.newBuilder().setInsecure(true)));
    }
    TargetServiceGrpc.newBlockingStub(any()).addTargets(request.build());
    environment.await(
        "the devices to be synchronized",
        () ->
            targets().stream()
                .allMatch(target -> target.getSyncState() == SyncState.SYNC_STATE_SYNCHRONIZED));
  }

  /** The sum of all terms, which any change of master or connection raises. */
  long terms() {
    return targets().stream().mapToLong(Target::getTerm).sum();
  }

  /** Counts the failovers since the leader and the sum of terms had the given values. */
  Figure failoversSince(String work, String leader, long terms) {
    long count = terms() - terms + (leader().equals(leader) ? 0 : 1);
    return new Figure(
        "False failovers, " + work,
        count + " new terms",
        "",
        (double) count,
        Figure.Threshold.atMost(0, ""));
  }

  void keepRecordings() throws IOException, InterruptedException {
    for (String id : ids()) {
      environment.keepRecording(id, process(id));
    }
  }

  private List<Target> targets() {
    return TargetServiceGrpc.newBlockingStub(any())
        .listTargets(ListTargetsRequest.getDefaultInstance())
        .getTargetsList();
  }

  private ClusterStatus status() {
    return ClusterServiceGrpc.newBlockingStub(any())
        .getStatus(GetStatusRequest.getDefaultInstance());
  }

  private ManagedChannel any() {
    return channel(processes.firstKey());
  }
}
