package io.lockstep.controller.core.command;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.CheckReport;
import io.lockstep.api.log.CheckReports;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.ControlRollout;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Report;
import io.lockstep.api.log.StoredRolloutPlan;
import io.lockstep.api.log.WaveProgress;
import io.lockstep.api.v1.Rollout.Status;
import io.lockstep.api.v1.RolloutFailure.Cause;
import io.lockstep.api.v1.Wave;
import io.lockstep.controller.core.ReconcileLoop;
import io.lockstep.controller.core.RolloutReconciler;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.retention.RolloutPruning;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.rollout.CheckRounds;
import io.lockstep.controller.core.rollout.RolloutRecords;
import io.lockstep.controller.core.rollout.RolloutStep;
import io.lockstep.controller.core.rollout.RolloutUndo;
import io.lockstep.controller.core.rollout.WaveConfirmation;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.State;
import java.util.ArrayList;
import java.util.List;

/**
 * The commands that start and control rollouts. It also carries out the steps of {@link
 * RolloutReconciler}, because some of them submit transactions.
 */
final class RolloutCommands {
  private final TransactionCommands transactions;
  private final StateLimits limits;

  RolloutCommands(TransactionCommands transactions, StateLimits limits) {
    this.transactions = transactions;
    this.limits = limits;
  }

  /** Returns the new rollout's id. */
  long start(ReconcileLoop loop, Command command) throws Refused {
    long id = loop.state().rollouts().lastId() + 1;
    StoredRolloutPlan plan = new RolloutAdmission(transactions, limits).plan(loop, command, id);
    loop.settle(List.of(RolloutRecords.of(id, record -> record.setStarted(plan))));
    return id;
  }

  void reported(ReconcileLoop loop, CheckReports reports) {
    for (CheckReport report : reports.getReportsList()) {
      loop.settle(CheckRounds.reported(loop.state(), reports.getNode(), report, limits.bytes()));
    }
  }

  /** The undo that a report causes must be submitted before the report frees the device. */
  void reported(ReconcileLoop loop, Report report) {
    loop.settle(WaveConfirmation.reported(loop.state(), report));
    advance(loop);
  }

  /** Takes the steps that are due to time, and prunes finished rollouts. */
  void tick(ReconcileLoop loop) {
    loop.state().rollouts().open().keys().forEach(loop::wakeRollout);
    advance(loop);
    loop.settle(RolloutPruning.step(loop.state(), limits));
  }

  /** Asking for what is already the case changes nothing. Returns the rollout's id. */
  static long control(ReconcileLoop loop, ControlRollout control, String user) throws Refused {
    State state = loop.state();
    Rollout rollout = Lookup.rollout(state, control.getId());
    String byUser = user.isEmpty() ? "" : " by " + user;
    loop.settle(
        switch (control.getAction()) {
          case PAUSE -> pause(state, rollout, byUser);
          case RESUME -> resume(state, rollout);
          case ABORT -> abort(state, rollout, byUser);
          case ACTION_UNSPECIFIED, UNRECOGNIZED ->
              throw Refused.precondition("the leader's release does not know this action");
        });
    return rollout.id();
  }

  private static List<LogRecord> pause(State state, Rollout rollout, String byUser) throws Refused {
    if (rollout.status() == Status.PAUSED) {
      return List.of();
    }
    if (rollout.status() != Status.RUNNING) {
      throw tooLate(rollout, "paused");
    }
    return List.of(
        RolloutRecords.paused(
            state,
            rollout,
            RolloutRecords.failure(Cause.PAUSED_BY_USER, "it was paused" + byUser)));
  }

  private static List<LogRecord> resume(State state, Rollout rollout) throws Refused {
    if (rollout.status() == Status.RUNNING) {
      return List.of();
    }
    if (rollout.status() != Status.PAUSED) {
      throw tooLate(rollout, "resumed");
    }
    if (state.cluster().getPaused()) {
      throw Refused.precondition("no rollout can go on until the cluster is resumed");
    }
    Status next = rollout.isFailed() ? Status.UNDOING : Status.RUNNING;
    List<LogRecord> records = new ArrayList<>();
    records.add(
        RolloutRecords.progress(rollout, progress -> progress.setStatus(next).clearPause()));
    WaveProgress wave = rollout.currentWave();
    if (rollout.isFailed()) {
      records.addAll(RolloutUndo.retry(state, rollout));
    } else if (wave.getStatus() == Wave.Status.BASELINE) {
      // The baselines that were read before the pause may be old by now.
      records.add(RolloutRecords.baselineRound(rollout, wave.getNumber()));
    } else if (CheckRounds.isVoid(rollout) && wave.getStatus() != Wave.Status.APPLYING) {
      records.addAll(RolloutRecords.soakRound(rollout));
    }
    return records;
  }

  private static List<LogRecord> abort(State state, Rollout rollout, String byUser) throws Refused {
    if (rollout.status() == Status.DONE) {
      throw Refused.precondition(
          "rollout %d is done, so it cannot be aborted; roll back its waves' transactions instead"
              .formatted(rollout.id()));
    }
    if (!rollout.isFailed()) {
      return List.of(
          RolloutRecords.undoing(
              state,
              rollout,
              RolloutRecords.failure(Cause.ABORTED_BY_USER, "it was aborted" + byUser)));
    }
    return rollout.status() == Status.PAUSED ? List.of(RolloutUndo.end(state, rollout)) : List.of();
  }

  private static Refused tooLate(Rollout rollout, String verb) {
    String status =
        switch (rollout.status()) {
          case DONE -> "done";
          case UNDONE -> "undone";
          default -> "being undone";
        };
    return Refused.precondition(
        "rollout %d is %s, so it cannot be %s".formatted(rollout.id(), status, verb));
  }

  /** Steps the rollouts that the loop's records have woken, until each has to wait. */
  void advance(ReconcileLoop loop) {
    for (long id = loop.takeWokenRollout(); id != 0; id = loop.takeWokenRollout()) {
      RolloutStep step = RolloutReconciler.step(loop.state(), id);
      if (step instanceof RolloutStep.Write write) {
        loop.settle(write.records());
      } else if (step instanceof RolloutStep.Submit submit) {
        submit(loop, loop.state().rollouts().open().require(id), submit);
      }
      if (!step.equals(RolloutStep.WAIT)) {
        loop.wakeRollout(id);
      }
    }
  }

  private void submit(ReconcileLoop loop, Rollout rollout, RolloutStep.Submit step) {
    Command.Builder command =
        Command.newBuilder()
            .setUser(rollout.plan().stored().getUser())
            .setSubmit(step.transaction());
    for (Command.Share share : step.transaction().getSharesList()) {
      ByteString writable = rollout.plan().parts().require(share.getTarget()).writablePaths();
      command.putRights(
          share.getTarget(), Command.Rights.newBuilder().setWritablePaths(writable).build());
    }
    WaveProgress.Builder wave = step.wave().toBuilder();
    LogRecord outcome;
    try {
      long index = transactions.submit(loop, command.build());
      outcome =
          RolloutRecords.wave(
              rollout,
              rollout.isFailed() ? wave.setUndoTransaction(index) : wave.setTransaction(index));
    } catch (Refused refused) {
      String message =
          "%swave %d was not admitted: %s"
              .formatted(
                  rollout.isFailed() ? "the undo of " : "",
                  wave.getNumber(),
                  refused.result().getReason());
      Cause cause = rollout.isFailed() ? Cause.UNDO_FAILED : Cause.WAVE_NOT_ADMITTED;
      outcome =
          RolloutRecords.paused(loop.state(), rollout, RolloutRecords.failure(cause, message));
    }
    loop.settle(List.of(outcome));
  }
}
