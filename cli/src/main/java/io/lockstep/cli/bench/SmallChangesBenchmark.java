package io.lockstep.cli.bench;

import io.grpc.Channel;
import io.grpc.ManagedChannel;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.sim.DeviceStatus;
import io.lockstep.model.yang.DemoModel;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Measures one-leaf transactions on 100 devices: many at once, one at a time, and over a long run.
 */
final class SmallChangesBenchmark {
  private static final int DEVICES = 100;
  private static final int IN_FLIGHT = 256;

  /** On two cores the JIT compiler is still busy after 200,000 transactions. */
  private static final int WARM_UP = 300_000;

  private static final int MEASURED = 40_000;
  private static final int LONG_RUN = 200_000;
  private static final int ONE_AT_A_TIME = 6_000;

  private final BenchEnvironment environment;
  private final int nodeCount;
  private final SimulatorProcess simulator;

  /** Each lane has a leaf of its own, so that the last value of each is known. */
  private final List<Path> leaves = new ArrayList<>();

  private final AtomicReferenceArray<String> lastSent;
  private final AtomicLong values = new AtomicLong();

  SmallChangesBenchmark(BenchEnvironment environment, int nodeCount)
      throws IOException, InterruptedException {
    this.environment = environment;
    this.nodeCount = nodeCount;
    this.simulator = new SimulatorProcess(environment, environment.size(DEVICES));
    int devices = simulator.devices().size();
    for (int lane = 0; lane < environment.size(IN_FLIGHT); lane++) {
      leaves.add(
          BenchSets.path(
              simulator.devices().get(lane % devices).getName(),
              "/interfaces/interface[name=e" + lane / devices + "]/description"));
    }
    this.lastSent = new AtomicReferenceArray<>(leaves.size());
  }

  List<Figure> measure() throws IOException, InterruptedException {
    // The baselines go first, while no node takes a share of the machine or masters the devices.
    environment.progress("straight to the devices");
    List<ManagedChannel> direct =
        IntStream.range(0, leaves.size())
            .mapToObj(lane -> environment.channel(device(lane).getAddress()))
            .toList();
    many(WARM_UP, direct::get);
    LoadGenerator directMany = many(LONG_RUN, direct::get);
    LoadGenerator directOne = oneAtATime(direct::get);
    environment.progress("bare appends to the log");
    LoadGenerator append = BareLog.appends(environment, nodeCount, environment.size(ONE_AT_A_TIME));

    BenchCluster nodes = new BenchCluster(environment, nodeCount);
    nodes.add(simulator.devices(), DemoModel.NAME);
    String leader = nodes.leader();
    long terms = nodes.terms();
    ManagedChannel lockstep = nodes.channel(leader);
    environment.progress("warming up");
    many(WARM_UP, lane -> lockstep);
    environment.progress("many at once");
    LoadGenerator many = many(nodeCount == 1 ? LONG_RUN : MEASURED, lane -> lockstep);
    environment.progress("one at a time");
    LoadGenerator one = oneAtATime(lane -> lockstep);
    LoadGenerator entries = nodeCount == 1 ? newEntries(lockstep) : null;
    for (int lane = 0; lane < leaves.size(); lane++) {
      simulator.requireHolds(device(lane), lastSent.get(lane));
    }
    nodes.keepRecordings();

    String on = nodeCount == 1 ? "one node" : "three nodes";
    List<Figure> figures = new ArrayList<>();
    figures.add(
        new Figure(
            "Transactions a second, " + on,
            Figure.number(many.perSecond()),
            "direct " + Figure.number(directMany.perSecond()),
            many.perSecond() / directMany.perSecond(),
            Figure.Threshold.atLeast(nodeCount == 1 ? 0.3 : 0.12)));
    Duration floor = append.percentile(50).multipliedBy(2).plus(directOne.percentile(50));
    figures.add(
        Figure.ofTimes(
            "One at a time, median, " + on,
            one.percentile(50),
            "two appends and a Set",
            floor,
            1.4));
    figures.add(
        Figure.ofTimes(
            "One at a time, p99, " + on, one.percentile(99), "median", one.percentile(50), 5));
    if (entries != null) {
      figures.add(
          Figure.ofTimes(
              "A new list entry, with its read, median",
              entries.percentile(50),
              "an overwrite",
              one.percentile(50),
              2));
      int all = environment.size(LONG_RUN);
      int part = Math.max(1, all / 20);
      String work =
          "The last %s of %s transactions".formatted(Figure.number(part), Figure.number(all));
      figures.add(
          Figure.ofTimes(work, many.time(all - part, all), "the first", many.time(0, part), 1.1));
    }
    figures.add(nodes.failoversSince(on, leader, terms));
    return figures;
  }

  private DeviceStatus device(int lane) {
    return simulator.devices().get(lane % simulator.devices().size());
  }

  private LoadGenerator many(int count, IntFunction<Channel> channels) throws InterruptedException {
    return LoadGenerator.run(
        Math.max(leaves.size(), environment.size(count)),
        leaves.size(),
        (lane, number) -> send(lane, channels));
  }

  /** Warms up again first, since a single call takes other code paths than a call in a batch. */
  private LoadGenerator oneAtATime(IntFunction<Channel> channels) throws InterruptedException {
    LoadGenerator.CallStarter work = (lane, number) -> send(number % leaves.size(), channels);
    LoadGenerator.run(environment.size(2 * ONE_AT_A_TIME), 1, work);
    return LoadGenerator.run(environment.size(ONE_AT_A_TIME), 1, work);
  }

  /** Each change makes a list entry, so the device is read before its Set. */
  private LoadGenerator newEntries(Channel lockstep) throws InterruptedException {
    LoadGenerator.CallStarter work =
        (lane, number) -> {
          String name = "new" + values.incrementAndGet();
          Path leaf =
              BenchSets.path(
                  device(number).getName(), "/interfaces/interface[name=" + name + "]/description");
          return BenchSets.send(lockstep, BenchSets.text(leaf, name));
        };
    LoadGenerator.run(environment.size(2 * ONE_AT_A_TIME), 1, work);
    return LoadGenerator.run(environment.size(ONE_AT_A_TIME), 1, work);
  }

  private CompletableFuture<SetResponse> send(int lane, IntFunction<Channel> channels) {
    String value = "value " + values.incrementAndGet();
    lastSent.set(lane, value);
    return BenchSets.send(channels.apply(lane), BenchSets.text(leaves.get(lane), value));
  }
}
