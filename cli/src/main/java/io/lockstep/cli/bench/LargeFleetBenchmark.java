package io.lockstep.cli.bench;

import io.grpc.ManagedChannel;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.Update;
import io.lockstep.api.sim.DeviceStatus;
import io.lockstep.model.yang.DemoModel;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Measures the memory, threads and CPU of one node that is master of 5,000 configured devices. */
final class LargeFleetBenchmark {
  private static final int DEVICES = 5_000;

  /** Interfaces per device, with four leaves each. */
  private static final int INTERFACES = 175;

  private static final int IN_FLIGHT = 16;

  /** Long enough for the idle threads of the connection pools to exit. */
  private static final int SETTLING_MILLIS = 12_000;

  /** What a node uses with a given number of devices. */
  private record Cost(int devices, long heapBytes, List<String> threads, Duration loading) {
    /**
     * Counts the snapshot writer and Ratis's timers, which start with the first snapshots at any
     * fleet size.
     */
    long snapshotThreads() {
      return threads.stream().filter(name -> name.matches("lockstep-snapshot|timer\\d+")).count();
    }

    long otherThreads() {
      return threads.size() - snapshotThreads();
    }

    String threadCount() {
      return otherThreads() + " and " + snapshotThreads() + " for snapshots";
    }
  }

  private final BenchEnvironment environment;

  LargeFleetBenchmark(BenchEnvironment environment) {
    this.environment = environment;
  }

  List<Figure> measure() throws IOException, InterruptedException {
    SimulatorProcess simulator =
        new SimulatorProcess(environment, Math.max(10, environment.size(DEVICES)));
    List<DeviceStatus> devices = simulator.devices();
    Duration direct = direct(devices.size());
    BenchCluster nodes = new BenchCluster(environment, 1);
    String leader = nodes.leader();
    ProcessUsage usage = new ProcessUsage(nodes.process(leader));
    int tenth = devices.size() / 10;
    Cost few =
        load(nodes, usage, devices.subList(0, tenth), new Cost(0, 0, List.of(), Duration.ZERO));
    Cost all = load(nodes, usage, devices.subList(tenth, devices.size()), few);
    environment.progress("idling");
    double idle = usage.idlePercent(environment);
    devices.forEach(device -> simulator.requireHolds(device, description(device, INTERFACES - 1)));
    nodes.keepRecordings();

    String fleet = Figure.number(all.devices) + " devices";
    String small = few.devices + " devices";
    return List.of(
        new Figure(
            "Live heap, " + fleet + " of 700 leaves",
            mebibytes(all),
            "",
            (double) all.heapBytes / (1 << 30),
            Figure.Threshold.atMost(1, " GiB")),
        new Figure(
            "Live heap, growth to " + fleet,
            mebibytes(all),
            small + " " + mebibytes(few),
            (double) all.heapBytes / few.heapBytes,
            Figure.Threshold.atMost(11)),
        Figure.ofTimes("Adding and configuring " + fleet, all.loading, small, few.loading, 11),
        Figure.ofTimes("The same against direct Gets and Sets", all.loading, "direct", direct, 3),
        new Figure(
            "Threads, " + fleet,
            all.threadCount(),
            small + " " + few.threadCount(),
            (double) all.otherThreads() / few.otherThreads(),
            Figure.Threshold.atMost(1)),
        new Figure(
            "Idle node, " + fleet,
            Figure.number(idle) + "% of a core",
            "",
            idle,
            Figure.Threshold.atMost(5, "%")),
        // Each target's first term is no failover.
        nodes.failoversSince(fleet, leader, devices.size()));
  }

  /** The time to connect to as many other devices, read their interfaces and set them. */
  private Duration direct(int count) throws IOException, InterruptedException {
    environment.progress("straight to the devices");
    List<DeviceStatus> devices = new SimulatorProcess(environment, count).devices();
    List<ManagedChannel> channels =
        devices.stream().map(device -> environment.channel(device.getAddress())).toList();
    LoadGenerator load =
        LoadGenerator.run(
            count,
            IN_FLIGHT,
            (lane, number) -> {
              Path path = BenchSets.path(devices.get(number).getName(), "/interfaces");
              Update update = BenchSets.json(path, interfaces(devices.get(number)));
              return BenchSets.read(channels.get(number), path)
                  .thenCompose(read -> BenchSets.send(channels.get(number), update));
            });
    channels.forEach(ManagedChannel::shutdownNow);
    return load.time();
  }

  private Cost load(BenchCluster nodes, ProcessUsage usage, List<DeviceStatus> more, Cost before)
      throws IOException, InterruptedException {
    int count = before.devices + more.size();
    environment.progress("configuring devices up to " + count);
    long start = System.nanoTime();
    nodes.add(more, DemoModel.NAME);
    ManagedChannel lockstep = nodes.channel(nodes.leader());
    LoadGenerator.run(
        more.size(),
        IN_FLIGHT,
        (lane, number) ->
            BenchSets.send(
                lockstep,
                BenchSets.json(
                    BenchSets.path(more.get(number).getName(), "/interfaces"),
                    interfaces(more.get(number)))));
    Duration loading = before.loading.plusNanos(System.nanoTime() - start);
    Thread.sleep(environment.size(SETTLING_MILLIS));
    return new Cost(count, usage.liveHeapBytes(), usage.threads(), loading);
  }

  /** No two devices have the same descriptions, so that they cannot share them in memory. */
  private static String interfaces(DeviceStatus device) {
    return IntStream.range(0, INTERFACES)
        .mapToObj(
            port ->
                "{\"name\":\"Ethernet1/%d\",\"description\":\"%s\",\"mtu\":9000,\"enabled\":true}"
                    .formatted(port, description(device, port)))
        .collect(Collectors.joining(",", "{\"interface\":[", "]}"));
  }

  private static String description(DeviceStatus device, int port) {
    return "port " + port + " of " + device.getName();
  }

  private static String mebibytes(Cost cost) {
    return (cost.heapBytes >> 20) + " MiB";
  }
}
