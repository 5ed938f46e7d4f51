package io.lockstep.cli.bench;

import io.grpc.ManagedChannel;
import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.api.v1.RolloutOptions;
import io.lockstep.api.v1.RolloutServiceGrpc;
import io.lockstep.api.v1.StartRolloutRequest;
import io.lockstep.api.v1.TargetEdits;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.api.v1.WatchRolloutRequest;
import io.lockstep.api.v1.Wave;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.model.yang.DemoModel;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;

/**
 * Measures how soon a rollout is undone on 1,000 devices after a check has failed. The change shuts
 * a port on the last device of the last wave, so that every device has the change by then.
 */
final class RolloutBenchmark {
  private static final int DEVICES = 1_000;

  /** Ordinary changes, which give the JIT compilers the work that a cluster in service has done. */
  private static final int WARM_UP = 50;

  private static final int ROLLOUTS = 7;
  private static final String PORT = "/interfaces/interface[name=eth1]";
  private static final String MOTD = "/system/motd";
  private static final String SETTLED = "before the rollout";

  private final BenchEnvironment environment;
  private final SimulatorProcess simulator;
  private final ManagedChannel lockstep;
  private final BenchCluster nodes;

  RolloutBenchmark(BenchEnvironment environment) throws IOException, InterruptedException {
    this.environment = environment;
    this.simulator = new SimulatorProcess(environment, environment.size(DEVICES));
    this.nodes = new BenchCluster(environment, 3);
    nodes.add(simulator.devices(), DemoModel.NAME);
    this.lockstep = nodes.channel(nodes.leader());
  }

  List<Figure> measure() throws IOException, InterruptedException {
    environment.progress("warming up");
    changeAll(PORT + "/enabled", "true");
    for (int round = 0; round < environment.size(WARM_UP); round++) {
      changeAll(MOTD, "value " + round);
    }
    changeAll(MOTD, SETTLED);

    environment.progress("rollouts that fail in their last wave");
    StartRolloutRequest request = failingRollout();
    List<Duration> times = new ArrayList<>();
    while (times.size() < environment.size(ROLLOUTS)) {
      times.add(undoTime(request));
    }
    nodes.keepRecordings();
    simulator.devices().forEach(device -> simulator.requireHolds(device, SETTLED));

    Collections.sort(times);
    Duration slowest = times.get(times.size() - 1);
    return List.of(
        new Figure(
            "A failed check to its undo on "
                + Figure.number(simulator.devices().size())
                + " devices",
            Figure.time(times.get(times.size() / 2)) + ", at most " + Figure.time(slowest),
            "",
            slowest.toMillis() / 1e3,
            Figure.Threshold.atMost(2, " s")));
  }

  private void changeAll(String path, String value) {
    Transaction made =
        TransactionServiceGrpc.newBlockingStub(lockstep)
            .change(ChangeRequest.newBuilder().addChanges(update("*", path, value)).build());
    if (made.hasFailure()) {
      throw new CommandFailure("a change failed: " + made.getFailure().getMessage());
    }
  }

  private StartRolloutRequest failingRollout() {
    StartRolloutRequest.Builder request = StartRolloutRequest.newBuilder();
    request.getChangeBuilder().addChanges(update("*", MOTD, "rolled out"));
    RolloutOptions.Builder options = request.getOptionsBuilder();
    options.addWavesBuilder().setCount(1);
    options.addWavesBuilder().setPercent(10);
    options.addWavesBuilder().setPercent(100);
    options.getSoakBuilder().setSeconds(1);
    options
        .addChecksBuilder()
        .setName("ports stay up")
        .setPath("/interfaces/interface[name=*]/oper-status")
        .setStays("up");

    StartRolloutRequest.Builder dryRun = request.clone();
    dryRun.getChangeBuilder().getOptionsBuilder().setDryRun(true);
    Rollout plan = RolloutServiceGrpc.newBlockingStub(lockstep).startRollout(dryRun.build());
    Wave lastWave = plan.getWaves(plan.getWavesCount() - 1);
    String last = lastWave.getTargets(lastWave.getTargetsCount() - 1);
    request.getChangeBuilder().addChanges(update(last, PORT + "/enabled", "false"));
    return request.build();
  }

  /** From the log entry that holds the failed check, to the one in which the last undo ends. */
  private Duration undoTime(StartRolloutRequest request) {
    var rollouts = RolloutServiceGrpc.newBlockingStub(lockstep);
    Rollout view = rollouts.startRollout(request);
    Iterator<Rollout> views =
        rollouts.watchRollout(WatchRolloutRequest.newBuilder().setId(view.getId()).build());
    while (view.getStatus() != Rollout.Status.PAUSED && views.hasNext()) {
      view = views.next();
    }
    RolloutFailure failure = view.getFailure();
    if (view.getStatus() != Rollout.Status.UNDONE
        || failure.getCause() != RolloutFailure.Cause.CHECK_FAILED
        || failure.getWave() != view.getWavesCount()) {
      throw new CommandFailure(
          "the rollout should be undone by a check in its last wave, but is %s: %s"
              .formatted(Phrases.lower(view.getStatus()), failure.getMessage()));
    }
    return Phrases.between(failure.getTime(), view.getFinished());
  }

  private static TargetEdits.Builder update(String target, String path, String value) {
    return TargetEdits.newBuilder()
        .addTargets(target)
        .addEdits(Edit.newBuilder().setVerb(Edit.Verb.UPDATE).setPath(path).setText(value));
  }
}
