package io.lockstep.cli.bench;

import io.lockstep.api.sim.DeviceStatus;
import io.lockstep.cli.process.ChildProcess;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.model.yang.DemoModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutionException;

/**
 * Measures the planning of an intent with 100 leaves on each of 1,000 devices, and counts the Sets
 * after one variable has changed. Each time is that of a whole command, from the start of its JVM.
 */
final class IntentBenchmark {
  private static final int DEVICES = 1_000;
  private static final int ROUNDS = 5;
  private static final double GOAL_SECONDS = 3;

  /** As bin/lockstep starts a client command, but without its cache of classes. */
  private static final List<String> CLIENT_JVM =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  /** No two targets get the same values, so the node cannot share their parsing. */
  private static final String INTENT =
      """
      intent: bench
      targets: "*"
      config:
        - path: /system
          value:
            hostname: ${target.name}
            motd: ${vars.motd}
        - for: v
          in: range(100, 108)
          path: /vlans/vlan[id=${v}]/name
          value: rack ${vars.rack}, vlan ${v}
        - for: n
          in: range(30)
          path: /interfaces/interface[name=eth${n}]
          value:
            description: ${target.name} port ${n}
            mtu: ${vars.mtu}
            vlan: ${100 + (n + vars.rack) % 8}
      """;

  private final BenchEnvironment environment;
  private final SimulatorProcess simulator;
  private final BenchCluster node;

  IntentBenchmark(BenchEnvironment environment) throws IOException, InterruptedException {
    this.environment = environment;
    this.simulator = new SimulatorProcess(environment, environment.size(DEVICES));
    this.node = new BenchCluster(environment, 1);
  }

  List<Figure> measure() throws IOException, InterruptedException {
    List<DeviceStatus> devices = simulator.devices();
    node.add(devices, DemoModel.NAME);
    Files.writeString(file("intent.yaml"), INTENT);
    Files.writeString(file("defaults.yaml"), "defaults: {motd: before, mtu: 9000}");
    writeRows("");
    environment.progress("planning a new intent");
    Duration first = medianPlan();
    environment.progress("applying it");
    apply(ExitCode.DONE);

    environment.progress("changing one variable");
    writeRows("after");
    Duration later = medianPlan();
    long before = simulator.acceptedSets();
    apply(ExitCode.DONE);
    long sets = simulator.acceptedSets() - before;
    simulator.requireHolds(devices.get(0), "after");
    node.keepRecordings();

    String size = Figure.number(devices.size()) + " targets of 100 leaves";
    return List.of(
        planned("Planning a new intent, " + size, first),
        planned("Planning one changed variable, " + size, later),
        new Figure(
            "Sets to all devices for one changed variable",
            Phrases.count(sets, "Set"),
            "",
            (double) sets,
            Figure.Threshold.atMost(1, "")));
  }

  private static Figure planned(String work, Duration time) {
    return new Figure(
        work,
        Figure.time(time),
        "",
        time.toMillis() / 1e3,
        Figure.Threshold.atMost(GOAL_SECONDS, " s"));
  }

  /** Gives each device a rack, and the first its own message of the day unless that is empty. */
  private void writeRows(String firstMotd) throws IOException {
    List<String> rows = new ArrayList<>(List.of("name,rack,motd"));
    for (DeviceStatus device : simulator.devices()) {
      rows.add(device.getName() + "," + rows.size() + "," + (rows.size() == 1 ? firstMotd : ""));
    }
    Files.write(file("devices.csv"), rows);
  }

  /** The exit code of --check proves that each plan found a change. */
  private Duration medianPlan() throws IOException, InterruptedException {
    List<Duration> times = new ArrayList<>();
    for (int round = 0; round < environment.size(ROUNDS); round++) {
      long start = System.nanoTime();
      apply(ExitCode.DRIFT, "--check");
      times.add(Duration.ofNanos(System.nanoTime() - start));
    }
    Collections.sort(times);
    return times.get(times.size() / 2);
  }

  private void apply(ExitCode expected, String... options)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(List.of("intent", "apply", file("intent.yaml").toString()));
    command.addAll(List.of("--vars", file("defaults.yaml").toString()));
    command.addAll(List.of("--vars", file("devices.csv").toString()));
    command.addAll(
        List.of("--address", node.channel(node.leader()).authority(), "--timeout", "3m"));
    command.addAll(List.of(options));
    ChildProcess process = ChildProcess.start("apply", environment.folder(), CLIENT_JVM, command);
    try {
      int exit = process.exit().get();
      if (exit != expected.code()) {
        process.requireNotCrashed();
        throw new CommandFailure(
            "'intent apply' exited %d, not %d".formatted(exit, expected.code()));
      }
    } catch (ExecutionException e) {
      throw new IOException(e);
    } finally {
      process.kill();
    }
  }

  private Path file(String name) {
    return environment.folder().resolve(name);
  }
}
