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

/** One-leaf transactions on a hundred devices: many at once, one at a time, and for long. */
final class SmallChanges {
  private static final int DEVICES = 100;
  private static final int IN_FLIGHT = 256;

  /** On two cores the compiler is still at work after two hundred thousand. */
  private static final int WARM_UP = 300_000;

  private static final int MEASURED = 40_000;
  private static final int LONG_RUN = 200_000;
  private static final int ONE_AT_A_TIME = 6_000;

  private final Rig rig;
  private final int nodeCount;
  private final Simulation simulation;

  /** Each lane has a leaf of its own, so that the last value of each is known. */
  private final List<Path> leaves = new ArrayList<>();

  private final AtomicReferenceArray<String> lastSent;
  private final AtomicLong values = new AtomicLong();

  SmallChanges(Rig rig, int nodeCount) throws IOException, InterruptedException {
    this.rig = rig;
    this.nodeCount = nodeCount;
    this.simulation = new Simulation(rig, rig.size(DEVICES));
    int devices = simulation.devices().size();
    for (int lane = 0; lane < rig.size(IN_FLIGHT); lane++) {
      leaves.add(
          Sets.path(
              simulation.devices().get(lane % devices).getName(),
              "/interfaces/interface[name=e" + lane / devices + "]/description"));
    }
    this.lastSent = new AtomicReferenceArray<>(leaves.size());
  }

  List<Figure> measure() throws IOException, InterruptedException {
    // The baselines go first, while no node takes a share of the machine or masters the devices.
    rig.progress("straight to the devices");
    List<ManagedChannel> direct =
        IntStream.range(0, leaves.size())
            .mapToObj(lane -> rig.channel(device(lane).getAddress()))
            .toList();
    many(WARM_UP, direct::get);
    Load directMany = many(LONG_RUN, direct::get);
    Load directOne = oneAtATime(direct::get);
    rig.progress("bare appends to the log");
    Load append = BareLog.appends(rig, nodeCount, rig.size(ONE_AT_A_TIME));

    Cluster nodes = new Cluster(rig, nodeCount);
    nodes.add(simulation.devices(), DemoModel.NAME);
    String leader = nodes.leader();
    long terms = nodes.terms();
    ManagedChannel lockstep = nodes.channel(leader);
    rig.progress("warming up");
    many(WARM_UP, lane -> lockstep);
    rig.progress("many at once");
    Load many = many(nodeCount == 1 ? LONG_RUN : MEASURED, lane -> lockstep);
    rig.progress("one at a time");
    Load one = oneAtATime(lane -> lockstep);
    for (int lane = 0; lane < leaves.size(); lane++) {
      simulation.requireHolds(device(lane), lastSent.get(lane));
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
            Figure.Goal.atLeast(nodeCount == 1 ? 0.3 : 0.2)));
    Duration floor = append.percentile(50).multipliedBy(2).plus(directOne.percentile(50));
    figures.add(
        Figure.ofTimes(
            "One at a time, median, " + on,
            one.percentile(50),
            "two appends and a Set",
            floor,
            1.5));
    figures.add(
        Figure.ofTimes(
            "One at a time, p99, " + on, one.percentile(99), "median", one.percentile(50), 5));
    if (nodeCount == 1) {
      int all = rig.size(LONG_RUN);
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
    return simulation.devices().get(lane % simulation.devices().size());
  }

  private Load many(int count, IntFunction<Channel> channels) throws InterruptedException {
    return Load.run(
        Math.max(leaves.size(), rig.size(count)),
        leaves.size(),
        (lane, number) -> send(lane, channels));
  }

  /**
   * After twice as many to warm up, since a call on its own takes other branches than one of a
   * batch.
   */
  private Load oneAtATime(IntFunction<Channel> channels) throws InterruptedException {
    Load.Work work = (lane, number) -> send(number % leaves.size(), channels);
    Load.run(rig.size(2 * ONE_AT_A_TIME), 1, work);
    return Load.run(rig.size(ONE_AT_A_TIME), 1, work);
  }

  private CompletableFuture<SetResponse> send(int lane, IntFunction<Channel> channels) {
    String value = "value " + values.incrementAndGet();
    lastSent.set(lane, value);
    return Sets.send(channels.apply(lane), Sets.text(leaves.get(lane), value));
  }
}
