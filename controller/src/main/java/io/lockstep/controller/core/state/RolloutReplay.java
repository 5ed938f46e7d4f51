package io.lockstep.controller.core.state;

import io.lockstep.api.log.RolloutProgress;
import io.lockstep.api.log.RolloutRecord;
import io.lockstep.api.log.Round;
import io.lockstep.api.log.StoredRollout;
import io.lockstep.api.log.WaveProgress;
import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.Rollout.Status;

/** Replays the records about rollouts. */
final class RolloutReplay {
  private final StateBuilder builder;

  RolloutReplay(StateBuilder builder) {
    this.builder = builder;
  }

  void apply(RolloutRecord record) {
    builder.rollouts =
        record.hasPruned()
            ? builder.rollouts.withoutFinished(record.getId())
            : builder.rollouts.with(record.hasStarted() ? started(record) : changed(record));
  }

  private Rollout started(RolloutRecord record) {
    Rollout rollout =
        Rollout.of(
            StoredRollout.newBuilder()
                .setId(record.getId())
                .setPlan(record.getStarted())
                .setProgress(RolloutProgress.newBuilder().setStatus(Status.RUNNING))
                .build());
    emit(event(rollout));
    return rollout;
  }

  private Rollout changed(RolloutRecord record) {
    Rollout rollout = builder.rollouts.open().require(record.getId());
    return switch (record.getChangeCase()) {
      case PROGRESS -> moved(rollout, record.getProgress());
      case WAVE -> moved(rollout, record.getWave());
      case ROUND ->
          rollout.inRound(
              Round.newBuilder()
                  .setNumber(rollout.round().getNumber() + 1)
                  .setStarted(builder.time)
                  .build(),
              record.getRound().getNamesList());
      case BASELINES ->
          rollout.with(record.getBaselines()).notAwaiting(record.getBaselines().getTarget());
      case HELD -> rollout.notAwaiting(record.getHeld());
      case UNWATCHED -> rollout.notWatching(record.getUnwatched());
      case STARTED, PRUNED, CHANGE_NOT_SET -> throw Replay.unknownRecord();
    };
  }

  private Rollout moved(Rollout before, RolloutProgress progress) {
    Rollout after = before.with(progress);
    if (after.status() != before.status()) {
      emit(event(after));
    }
    return after;
  }

  private Rollout moved(Rollout rollout, WaveProgress wave) {
    if (wave.getStatus() != rollout.wave(wave.getNumber()).getStatus()) {
      emit(event(rollout).setWave(wave.getNumber()).setWaveStatus(wave.getStatus()));
    }
    return rollout.with(wave);
  }

  private static Event.RolloutChanged.Builder event(Rollout rollout) {
    return Event.RolloutChanged.newBuilder().setId(rollout.id()).setStatus(rollout.status());
  }

  private void emit(Event.RolloutChanged.Builder change) {
    builder.events =
        builder.events.with(builder.timeOfDay(), Event.newBuilder().setRollout(change).build());
  }
}
