package io.lockstep.cli.bench;

import com.google.protobuf.util.Durations;
import io.grpc.Channel;
import io.grpc.ManagedChannel;
import io.lockstep.api.sim.DeviceStatus;
import io.lockstep.api.sim.Fault;
import io.lockstep.model.yang.DemoModel;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;

/** Measures many concurrent changes to devices that commit slowly, one Set at a time. */
final class SlowDeviceBenchmark {
  private static final int DEVICES = 20;
  private static final int IN_FLIGHT_ON_EACH = 64;
  private static final long COMMIT_MILLIS = 100;

  /** How many changes each lane makes. */
  private static final int ROUNDS = 50;

  private static final int DIRECT_ROUNDS = 2;

  private final BenchEnvironment environment;
  private final SimulatorProcess simulator;
  private final AtomicLong values = new AtomicLong();

  SlowDeviceBenchmark(BenchEnvironment environment) throws IOException, InterruptedException {
    this.environment = environment;
    this.simulator = new SimulatorProcess(environment, 2 * environment.size(DEVICES));
  }

  List<Figure> measure() throws IOException, InterruptedException {
    List<DeviceStatus> all = simulator.devices();
    List<DeviceStatus> disjoint = all.subList(0, all.size() / 2);
    List<DeviceStatus> overlapping = all.subList(all.size() / 2, all.size());
    simulator.inject(
        all,
        Fault.newBuilder()
            .setCommitSlowly(
                Fault.CommitSlowly.newBuilder().setTime(Durations.fromMillis(COMMIT_MILLIS))));

    environment.progress("straight to the devices");
    all.forEach(device -> environment.channel(device.getAddress()));
    double direct =
        rate(
            disjoint,
            IN_FLIGHT_ON_EACH,
            DIRECT_ROUNDS,
            device -> environment.channel(device.getAddress()));

    BenchCluster nodes = new BenchCluster(environment, 1);
    nodes.add(disjoint, DemoModel.NAME);
    nodes.add(overlapping, DemoModel.NAME, Map.of("merge", "all"));
    ManagedChannel lockstep = nodes.channel(nodes.leader());
    environment.progress("warming up");
    rate(disjoint, IN_FLIGHT_ON_EACH, ROUNDS, device -> lockstep);
    environment.progress("merged changes");
    double merged = rate(disjoint, IN_FLIGHT_ON_EACH, ROUNDS, device -> lockstep);
    double overwritten = rate(overlapping, 1, ROUNDS, device -> lockstep);
    nodes.keepRecordings();
    return List.of(
        figure("Changes a second to different leaves of slow devices", merged, direct),
        figure("The same to one leaf of each, with merge=all", overwritten, direct));
  }

  private static Figure figure(String work, double rate, double direct) {
    return new Figure(
        work,
        Figure.number(rate),
        "direct " + Figure.number(direct),
        rate / direct,
        Figure.Threshold.atLeast(10));
  }

  /** The lanes of one device share this many of its leaves. */
  private double rate(
      List<DeviceStatus> devices, int leaves, int rounds, Function<DeviceStatus, Channel> channels)
      throws InterruptedException {
    int lanes = devices.size() * IN_FLIGHT_ON_EACH;
    AtomicReferenceArray<String> lastSent = new AtomicReferenceArray<>(lanes);
    LoadGenerator load =
        LoadGenerator.run(
            lanes * environment.size(rounds),
            lanes,
            (lane, number) -> {
              DeviceStatus device = devices.get(lane % devices.size());
              String leaf =
                  "/interfaces/interface[name=e%d]/description"
                      .formatted(lane / devices.size() % leaves);
              String value = "value " + values.incrementAndGet();
              lastSent.set(lane, value);
              return BenchSets.send(
                  channels.apply(device),
                  BenchSets.text(BenchSets.path(device.getName(), leaf), value));
            });
    for (int place = 0; place < devices.size(); place++) {
      List<String> candidates = new ArrayList<>();
      for (int lane = place; lane < lanes; lane += devices.size()) {
        candidates.add(lastSent.get(lane));
      }
      simulator.requireHolds(devices.get(place), candidates, leaves);
    }
    return load.perSecond();
  }
}
