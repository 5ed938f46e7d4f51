package io.lockstep.controller.proof.simulation;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.ControlRollout.Action;
import io.lockstep.api.v1.Check;
import io.lockstep.api.v1.Isolation;
import io.lockstep.api.v1.Rollout.Status;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.proof.Commands;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Clients that start rollouts, some of them harmful, and pause, resume and abort them. */
record RolloutOperators(Cluster cluster, RandomEdits edits, Consumer<Command.Builder> request) {
  void act() {
    Scheduler scheduler = cluster.scheduler;
    List<Rollout> open = cluster.commitChecker.latest().rollouts().open().values();
    if (open.isEmpty() || (open.size() == 1 && scheduler.oneIn(3))) {
      start();
      return;
    }
    Rollout rollout = scheduler.anyOf(open);
    if (rollout.status() == Status.PAUSED) {
      request.accept(
          RolloutCommand.control(rollout.id(), scheduler.oneIn(4) ? Action.ABORT : Action.RESUME));
    } else if (scheduler.oneIn(6)) {
      request.accept(
          RolloutCommand.control(rollout.id(), scheduler.oneIn(4) ? Action.ABORT : Action.PAUSE));
    }
  }

  private void start() {
    Scheduler scheduler = cluster.scheduler;
    List<String> names = cluster.commitChecker.latest().targets().keys();
    Command.Submit.Builder change = Commands.submit(TransactionType.CHANGE);
    List<Operation> common = edits.nextByHand();
    for (String name : names) {
      List<Operation> operations = new ArrayList<>(scheduler.oneIn(4) ? edits.next() : common);
      if (scheduler.oneIn(8)) {
        operations.addAll(Lab.edits("/system/tag=" + DeviceHealth.HARM));
      }
      if (!scheduler.oneIn(5)) {
        change.addShares(Commands.share(name, Operation.ordered(operations)));
      }
    }
    if (change.getSharesCount() == 0) {
      return;
    }
    change.setIsolation(scheduler.oneIn(5) ? Isolation.SERIALIZABLE : Isolation.READ_COMMITTED);
    if (scheduler.oneIn(4)) {
      change.setApplyWithinMillis(scheduler.millis(500, 3000).toMillis());
    }
    if (scheduler.oneIn(2)) {
      change.getConfirmationBuilder().setWithinMillis(scheduler.millis(2000, 5000).toMillis());
    }
    RolloutCommand rollout =
        new RolloutCommand(change, scheduler.millis(0, 300), scheduler.millis(0, 1500))
            .wave("1")
            .wave(scheduler.anyOf(List.of("1", "50%", "100%")));
    if (!scheduler.oneIn(5)) {
      rollout.check(Check.newBuilder().setName("healthy").setExpect("after > 0"), List.of());
      if (scheduler.oneIn(2)) {
        rollout.check(
            Check.newBuilder().setName("others").setStays(String.valueOf(DeviceHealth.HEALTHY)),
            List.of(scheduler.anyOf(names)));
      }
    }
    request.accept(rollout.command());
  }
}
