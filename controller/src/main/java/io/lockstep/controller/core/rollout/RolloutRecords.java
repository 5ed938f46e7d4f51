package io.lockstep.controller.core.rollout;

import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.RolloutProgress;
import io.lockstep.api.log.RolloutRecord;
import io.lockstep.api.log.TargetNames;
import io.lockstep.api.log.WaveProgress;
import io.lockstep.api.v1.Rollout.Status;
import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.api.v1.Wave;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.State;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;

/** Builders for the log records about rollouts. */
public final class RolloutRecords {
  private RolloutRecords() {}

  public static LogRecord of(long id, UnaryOperator<RolloutRecord.Builder> change) {
    return LogRecord.newBuilder()
        .setRollout(change.apply(RolloutRecord.newBuilder().setId(id)))
        .build();
  }

  public static LogRecord progress(Rollout rollout, UnaryOperator<RolloutProgress.Builder> change) {
    return of(
        rollout.id(), record -> record.setProgress(change.apply(rollout.progress().toBuilder())));
  }

  public static LogRecord wave(Rollout rollout, WaveProgress.Builder wave) {
    return of(rollout.id(), record -> record.setWave(wave));
  }

  public static LogRecord wave(Rollout rollout, WaveProgress wave, Wave.Status status) {
    return wave(rollout, wave.toBuilder().setStatus(status));
  }

  public static RolloutFailure.Builder failure(RolloutFailure.Cause cause, String message) {
    return RolloutFailure.newBuilder().setCause(cause).setMessage(message);
  }

  public static LogRecord paused(State state, Rollout rollout, RolloutFailure.Builder why) {
    return progress(
        rollout,
        progress -> progress.setStatus(Status.PAUSED).setPause(stamp(state, rollout, why)));
  }

  public static LogRecord undoing(State state, Rollout rollout, RolloutFailure.Builder why) {
    return progress(
        rollout,
        progress ->
            progress.setStatus(Status.UNDOING).clearPause().setUndo(stamp(state, rollout, why)));
  }

  /** Asks the masters for the baselines of a wave. */
  public static LogRecord baselineRound(Rollout rollout, int wave) {
    Set<String> targets = new TreeSet<>();
    for (int check = 0; check < rollout.plan().checks().size(); check++) {
      targets.addAll(rollout.plan().baselineTargets(check, wave));
    }
    return round(rollout, targets);
  }

  /** Starts the current wave's settling time and soak, on every target that has a baseline. */
  public static List<LogRecord> soakRound(Rollout rollout) {
    return List.of(
        wave(
            rollout,
            rollout.currentWave().toBuilder().setStatus(Wave.Status.SETTLING).clearPassed()),
        round(rollout, rollout.baselines().keys()));
  }

  private static LogRecord round(Rollout rollout, Collection<String> targets) {
    return of(
        rollout.id(), record -> record.setRound(TargetNames.newBuilder().addAllNames(targets)));
  }

  private static RolloutFailure.Builder stamp(
      State state, Rollout rollout, RolloutFailure.Builder why) {
    return why.setWave(rollout.progress().getWave()).setTime(state.timestamp(state.time()));
  }
}
