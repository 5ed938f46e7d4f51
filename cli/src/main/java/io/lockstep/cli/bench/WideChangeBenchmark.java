package io.lockstep.cli.bench;

import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.stub.MetadataUtils;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.Update;
import io.lockstep.model.yang.DemoModel;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Measures one transaction over 1,000 devices on three nodes, and then the same during a failover.
 */
final class WideChangeBenchmark {
  private static final int DEVICES = 1_000;

  /** On two cores, the three nodes' JIT compilers are busy for about this many rounds. */
  private static final int WARM_UP = 300;

  private static final int MEASURED = 41;

  private final BenchEnvironment environment;
  private final SimulatorProcess simulator;
  private final List<Path> leaves;
  private String lastSent = "";
  private int values;

  WideChangeBenchmark(BenchEnvironment environment) throws IOException, InterruptedException {
    this.environment = environment;
    this.simulator = new SimulatorProcess(environment, environment.size(DEVICES));
    this.leaves =
        simulator.devices().stream()
            .map(device -> BenchSets.path(device.getName(), "/system/motd"))
            .toList();
  }

  List<Figure> measure() throws IOException, InterruptedException {
    environment.progress("straight to the devices");
    List<ManagedChannel> channels =
        simulator.devices().stream()
            .map(device -> environment.channel(device.getAddress()))
            .toList();
    Duration direct =
        median(
            () -> {
              List<Update> updates = nextUpdates();
              return CompletableFuture.allOf(
                  IntStream.range(0, updates.size())
                      .mapToObj(place -> BenchSets.send(channels.get(place), updates.get(place)))
                      .toArray(CompletableFuture<?>[]::new));
            });
    channels.forEach(ManagedChannel::shutdownNow);

    BenchCluster nodes = new BenchCluster(environment, 3);
    nodes.add(simulator.devices(), DemoModel.NAME);
    String leader = nodes.leader();
    long terms = nodes.terms();
    environment.progress("one transaction over all");
    ManagedChannel lockstep = nodes.channel(leader);
    Duration ours = median(() -> BenchSets.send(lockstep, nextUpdates()));
    Figure failovers = nodes.failoversSince("the wide change", leader, terms);
    environment.progress("idling");
    double idle = new ProcessUsage(nodes.process(leader)).idlePercent(environment);
    nodes.keepRecordings();

    environment.progress("kill -9 of the leader");
    Duration failover = failover(nodes, leader);
    simulator.devices().forEach(device -> simulator.requireHolds(device, lastSent));
    String all = Figure.number(leaves.size()) + " devices";
    return List.of(
        Figure.ofTimes("One transaction over " + all + ", three nodes", ours, "direct", direct, 3),
        failovers,
        new Figure(
            "Idle leader of three, " + all,
            Figure.number(idle) + "% of a core",
            "",
            idle,
            Figure.Threshold.atMost(5, "%")),
        new Figure(
            "kill -9 of the leader to a change on " + all,
            Figure.time(failover),
            "",
            failover.toMillis() / 1e3,
            Figure.Threshold.atMost(2, " s")));
  }

  private Duration failover(BenchCluster nodes, String leader)
      throws IOException, InterruptedException {
    Metadata key = new Metadata();
    key.put(Metadata.Key.of("idempotency-key", Metadata.ASCII_STRING_MARSHALLER), "failover");
    SetRequest request = SetRequest.newBuilder().addAllUpdate(nextUpdates()).build();
    long start = System.nanoTime();
    nodes.kill(leader);
    var survivor =
        io.lockstep
            .api
            .gnmi
            .gNMIGrpc
            .newBlockingStub(nodes.channel(nodes.ids().get(0)))
            .withInterceptors(MetadataUtils.newAttachHeadersInterceptor(key));
    environment.await(
        "a change after the failover", () -> survivor.set(request).getResponseCount() > 0);
    return Duration.ofNanos(System.nanoTime() - start);
  }

  private Duration median(Supplier<CompletableFuture<?>> round) throws InterruptedException {
    LoadGenerator.run(environment.size(WARM_UP), 1, (lane, number) -> round.get());
    return LoadGenerator.run(environment.size(MEASURED), 1, (lane, number) -> round.get())
        .percentile(50);
  }

  private synchronized List<Update> nextUpdates() {
    String value = "value " + ++values;
    lastSent = value;
    return leaves.stream().map(leaf -> BenchSets.text(leaf, value)).toList();
  }
}
