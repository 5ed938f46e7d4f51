package io.lockstep.cli.bench;

import io.grpc.Channel;
import io.grpc.ClientInterceptors;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.stub.MetadataUtils;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.Update;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.sim.DeviceStatus;
import io.lockstep.api.sim.Fault;
import io.lockstep.api.v1.RemoveTargetRequest;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.model.yang.DemoModel;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Measures how long heavy work on other targets holds up the small changes of one device. */
final class BystanderBenchmark {
  private static final int WARM_UP = 30_000;
  private static final int USUAL = 5_000;
  private static final int QUEUED = 900;
  private static final int BEHIND = 3_000;

  /** With four leaves each. */
  private static final int INTERFACES = 22_500;

  private static final int REPLACES = 20;

  private final BenchEnvironment environment;
  private final SimulatorProcess simulator;
  private final BenchCluster nodes;
  private final ManagedChannel lockstep;
  private final DeviceStatus bystander;
  private int changes;

  BystanderBenchmark(BenchEnvironment environment) throws IOException, InterruptedException {
    this.environment = environment;
    this.simulator = new SimulatorProcess(environment, 4);
    this.nodes = new BenchCluster(environment, 1);
    this.lockstep = nodes.channel(nodes.leader());
    this.bystander = simulator.devices().get(0);
  }

  List<Figure> measure() throws IOException, InterruptedException {
    List<DeviceStatus> devices = simulator.devices();
    nodes.add(devices, DemoModel.NAME);
    environment.progress("warming up");
    LoadGenerator.run(environment.size(WARM_UP), 1, (lane, number) -> smallChange());
    Duration usual =
        LoadGenerator.run(environment.size(USUAL), 1, (lane, number) -> smallChange())
            .percentile(99);

    environment.progress("removing a dead target");
    Duration pause = Collections.max(duringRemoval(devices.get(1), devices.get(2)));
    environment.progress("large replaces");
    List<Duration> times = duringReplaces(devices.get(3));
    simulator.requireHolds(bystander, "change " + changes);
    nodes.keepRecordings();
    return List.of(
        new Figure(
            "Longest small change while a target with %s queued is removed"
                .formatted(Figure.number(environment.size(QUEUED))),
            Figure.time(pause),
            "",
            pause.toMillis() / 1e3,
            Figure.Threshold.atMost(1, " s")),
        Figure.ofTimes(
            "Small changes beside replaces of %s leaves, p99"
                .formatted(Figure.number(4 * environment.size(INTERFACES))),
            times.get((times.size() - 1) * 99 / 100),
            "alone",
            usual,
            10));
  }

  /**
   * The live device takes the dead one's transactions and many later ones, and must undo the first.
   */
  private List<Duration> duringRemoval(DeviceStatus dead, DeviceStatus live)
      throws IOException, InterruptedException {
    simulator.inject(List.of(dead), Fault.newBuilder().setDown(Fault.Down.getDefaultInstance()));
    Metadata wait = new Metadata();
    wait.put(Metadata.Key.of("lockstep-wait", Metadata.ASCII_STRING_MARSHALLER), "committed");
    Channel committed =
        ClientInterceptors.intercept(lockstep, MetadataUtils.newAttachHeadersInterceptor(wait));
    LoadGenerator.run(
        environment.size(QUEUED),
        1,
        (lane, number) ->
            BenchSets.send(committed, List.of(port(dead, "q" + number), port(live, "q" + number))));
    LoadGenerator.run(
        environment.size(BEHIND),
        16,
        (lane, number) -> BenchSets.send(lockstep, port(live, "b" + number)));
    List<Duration> times =
        smallChangesDuring(
            () -> {
              TargetServiceGrpc.newBlockingStub(lockstep)
                  .removeTarget(RemoveTargetRequest.newBuilder().setName(dead.getName()).build());
              // This change is applied only after the undo.
              BenchSets.send(lockstep, port(live, "last")).join();
            });
    simulator.requireHolds(live, List.of("last", "q0", "b0"), 2);
    return times;
  }

  private List<Duration> duringReplaces(DeviceStatus large) {
    List<SetRequest> replaces = List.of(replace(large, "even"), replace(large, "odd"));
    var stub = gNMIGrpc.newBlockingStub(lockstep);
    // The first ones are slow for want of compiled code.
    replaces.forEach(stub::set);
    List<Duration> times =
        smallChangesDuring(
            () ->
                IntStream.range(0, environment.size(REPLACES))
                    .forEach(round -> stub.set(replaces.get(round % 2))));
    simulator.requireHolds(large, environment.size(REPLACES) % 2 == 0 ? "odd 0" : "even 0");
    return times;
  }

  private SetRequest replace(DeviceStatus device, String word) {
    String json =
        IntStream.range(0, environment.size(INTERFACES))
            .mapToObj(
                port ->
                    "{\"name\":\"e%d\",\"description\":\"%s %d\",\"mtu\":9000,\"enabled\":true}"
                        .formatted(port, word, port))
            .collect(Collectors.joining(",", "{\"interface\":[", "]}"));
    return SetRequest.newBuilder()
        .addReplace(BenchSets.json(BenchSets.path(device.getName(), "/interfaces"), json))
        .build();
  }

  /** The times of the small changes that are made one after another meanwhile, sorted. */
  private List<Duration> smallChangesDuring(Runnable heavyWork) {
    CompletableFuture<Void> heavy =
        CompletableFuture.runAsync(heavyWork, task -> new Thread(task, "heavy work").start());
    List<Duration> times = new ArrayList<>();
    do {
      long start = System.nanoTime();
      smallChange().join();
      times.add(Duration.ofNanos(System.nanoTime() - start));
    } while (!heavy.isDone());
    heavy.join();
    Collections.sort(times);
    return times;
  }

  private synchronized CompletableFuture<?> smallChange() {
    return BenchSets.send(
        lockstep,
        BenchSets.text(BenchSets.path(bystander.getName(), "/system/motd"), "change " + ++changes));
  }

  private static Update port(DeviceStatus device, String name) {
    return BenchSets.text(
        BenchSets.path(device.getName(), "/interfaces/interface[name=" + name + "]/description"),
        name);
  }
}
