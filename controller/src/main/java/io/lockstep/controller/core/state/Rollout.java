package io.lockstep.controller.core.state;

import io.lockstep.api.log.RolloutProgress;
import io.lockstep.api.log.Round;
import io.lockstep.api.log.StoredRollout;
import io.lockstep.api.log.TargetBaselines;
import io.lockstep.api.log.WaveProgress;
import io.lockstep.api.v1.Rollout.Status;
import io.lockstep.model.tree.SortedTree;

/**
 * A change that goes out in waves, and how far it has come.
 *
 * @param waves the waves that have started, by number
 * @param awaited the targets whose masters have not answered the current round yet
 * @param baselines by target; empty once the rollout has ended
 * @param baselineBytes the total size of the baselines
 */
public record Rollout(
    long id,
    RolloutPlan plan,
    RolloutProgress progress,
    SortedTree<Integer, WaveProgress> waves,
    Round round,
    SortedTree<String, Boolean> awaited,
    SortedTree<String, TargetBaselines> baselines,
    long baselineBytes) {

  static Rollout of(StoredRollout stored) {
    Rollout rollout =
        new Rollout(
            stored.getId(),
            RolloutPlan.of(stored.getPlan()),
            stored.getProgress(),
            SortedTree.empty(),
            Round.getDefaultInstance(),
            SortedTree.empty(),
            SortedTree.empty(),
            0);
    for (WaveProgress wave : stored.getWavesList()) {
      rollout = rollout.with(wave);
    }
    for (TargetBaselines ofTarget : stored.getBaselinesList()) {
      rollout = rollout.with(ofTarget);
    }
    return rollout.inRound(stored.getRound(), stored.getAwaitedList());
  }

  StoredRollout stored() {
    return StoredRollout.newBuilder()
        .setId(id)
        .setPlan(plan.stored())
        .setProgress(progress)
        .addAllWaves(waves.values())
        .setRound(round)
        .addAllAwaited(awaited.keys())
        .addAllBaselines(baselines.values())
        .build();
  }

  public Status status() {
    return progress.getStatus();
  }

  public boolean isFinished() {
    return status() == Status.DONE || status() == Status.UNDONE;
  }

  /** Whether the rollout is being undone, or was. A paused rollout can be either. */
  public boolean isFailed() {
    return progress.hasUndo();
  }

  /** A wave's progress, which is PENDING if it has not started. */
  public WaveProgress wave(int number) {
    WaveProgress wave = waves.get(number);
    return wave != null ? wave : WaveProgress.newBuilder().setNumber(number).build();
  }

  /** The latest wave that has started. Before the first, it is a PENDING wave with the number 0. */
  public WaveProgress currentWave() {
    return wave(progress.getWave());
  }

  /** When the soak of the current round begins. */
  public long soakStart() {
    return round.getStarted() + plan.settle().toMillis();
  }

  /** The earliest time at which the soak of the current round can end. */
  public long soakEnd() {
    return soakStart() + plan.soak().toMillis();
  }

  /** The rollout's estimated heap usage. The change is held both serialized and parsed. */
  public long bytes() {
    return 2L * plan.stored().getSerializedSize() + baselineBytes;
  }

  Rollout with(RolloutProgress next) {
    Rollout moved = new Rollout(id, plan, next, waves, round, awaited, baselines, baselineBytes);
    return moved.isFinished()
        ? new Rollout(
            id, plan.withoutChange(), next, waves, round, SortedTree.empty(), SortedTree.empty(), 0)
        : moved;
  }

  Rollout with(WaveProgress wave) {
    SortedTree<Integer, WaveProgress> all = waves.put(wave.getNumber(), wave);
    return new Rollout(id, plan, progress, all, round, awaited, baselines, baselineBytes);
  }

  Rollout with(TargetBaselines ofTarget) {
    String name = ofTarget.getTarget();
    long bytes = baselineBytes - baselineBytes(name) + ofTarget.getSerializedSize();
    return new Rollout(
        id, plan, progress, waves, round, awaited, baselines.put(name, ofTarget), bytes);
  }

  Rollout inRound(Round next, Iterable<String> targets) {
    SortedTree<String, Boolean> all = SortedTree.empty();
    for (String name : targets) {
      all = all.put(name, true);
    }
    return new Rollout(id, plan, progress, waves, next, all, baselines, baselineBytes);
  }

  Rollout notAwaiting(String target) {
    return new Rollout(
        id, plan, progress, waves, round, awaited.remove(target), baselines, baselineBytes);
  }

  Rollout notWatching(String target) {
    return new Rollout(
        id,
        plan.notWatching(target),
        progress,
        waves,
        round,
        awaited.remove(target),
        baselines.remove(target),
        baselineBytes - baselineBytes(target));
  }

  private long baselineBytes(String target) {
    TargetBaselines known = baselines.get(target);
    return known == null ? 0 : known.getSerializedSize();
  }
}
