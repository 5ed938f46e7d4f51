package io.lockstep.controller.core;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.log.WaveProgress;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.Rollout.Status;
import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.api.v1.RolloutFailure.Cause;
import io.lockstep.api.v1.Wave;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.rollout.CheckRounds;
import io.lockstep.controller.core.rollout.RolloutRecords;
import io.lockstep.controller.core.rollout.RolloutStep;
import io.lockstep.controller.core.rollout.RolloutUndo;
import io.lockstep.controller.core.rollout.WaveConfirmation;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.RolloutPlan;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Moves a rollout through its waves. A wave takes its baselines, is applied as one transaction,
 * settles, soaks and passes. Only a wave that has passed lets the next one start.
 */
public final class RolloutReconciler {
  /** How long a master's report may be overdue before the rollout pauses. */
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  /** How long the end of a soak waits for a lost connection before the rollout pauses. */
  private static final Duration RECONNECT_TIME = Duration.ofSeconds(3);

  private final State state;
  private final Rollout rollout;
  private final WaveProgress wave;

  private RolloutReconciler(State state, Rollout rollout) {
    this.state = state;
    this.rollout = rollout;
    this.wave = rollout.currentWave();
  }

  /** The next step of a rollout. */
  public static RolloutStep step(State state, long id) {
    Rollout rollout = state.rollouts().open().get(id);
    return rollout == null ? RolloutStep.WAIT : new RolloutReconciler(state, rollout).step();
  }

  /** What the removal of a target means for the unfinished rollouts. */
  public static List<LogRecord> targetRemoved(State state, String name) {
    List<LogRecord> records = new ArrayList<>();
    for (Rollout rollout : state.rollouts().open().values()) {
      if (rollout.plan().parts().contains(name) && !rollout.isFailed()) {
        RolloutFailure.Builder why =
            RolloutRecords.failure(Cause.TARGET_REMOVED, name + ": the target was removed");
        records.add(RolloutRecords.undoing(state, rollout, why.setTarget(name)));
      } else if (rollout.plan().watchesByLabel(name)) {
        records.add(RolloutRecords.of(rollout.id(), record -> record.setUnwatched(name)));
      }
    }
    return records;
  }

  private RolloutStep step() {
    if (state.cluster().getPaused()) {
      return rollout.isFailed() || rollout.progress().getPause().getCause() == Cause.RESTORED
          ? RolloutStep.WAIT
          : pause(
              RolloutRecords.failure(
                  Cause.RESTORED,
                  "the cluster was restored from a backup, and the rollout may have gone further since"));
    }
    if (rollout.isFailed()) {
      return rollout.status() == Status.PAUSED
          ? RolloutStep.WAIT
          : RolloutUndo.step(state, rollout);
    }
    if (WaveConfirmation.isOverdue(state, wave.getTransaction())) {
      return undo(notConfirmed());
    }
    boolean running = rollout.status() == Status.RUNNING;
    return switch (wave.getStatus()) {
      case PENDING -> running ? startNextWave() : RolloutStep.WAIT;
      case BASELINE -> running ? awaitBaselines() : RolloutStep.WAIT;
      case APPLYING -> awaitTransaction();
      case SETTLING, SOAKING -> CheckRounds.isVoid(rollout) ? RolloutStep.WAIT : soak();
      case PASSED -> running ? leaveWave() : RolloutStep.WAIT;
      case UNDOING, UNDONE, UNRECOGNIZED ->
          throw new IllegalStateException("a wave is undone although its rollout has not failed");
    };
  }

  private RolloutStep startNextWave() {
    int number = wave.getNumber() + 1;
    return RolloutStep.write(
        RolloutRecords.progress(rollout, progress -> progress.setWave(number)),
        RolloutRecords.wave(
            rollout,
            rollout.wave(number).toBuilder()
                .setStatus(Wave.Status.BASELINE)
                .setStarted(state.time())),
        RolloutRecords.baselineRound(rollout, number));
  }

  /** Waits for every baseline, and then submits the wave's transaction. */
  private RolloutStep awaitBaselines() {
    if (!rollout.awaited().isEmpty()) {
      return state.time() > rollout.round().getStarted() + PATIENCE.toMillis()
          ? pauseForSilence("its baseline")
          : RolloutStep.WAIT;
    }
    Optional<RolloutFailure.Builder> empty =
        CheckRounds.checkWithoutTargets(rollout).or(() -> CheckRounds.checkWithoutLeaves(rollout));
    if (empty.isPresent()) {
      return pause(empty.get());
    }
    return new RolloutStep.Submit(
        transaction(),
        wave.toBuilder()
            .setStatus(Wave.Status.APPLYING)
            .addAllChecks(CheckRounds.sizes(rollout))
            .build());
  }

  /**
   * The conditions on revisions and indexes were checked at the start. Since then the reserved
   * paths have protected the change, while other changes to its targets went on.
   */
  private Command.Submit transaction() {
    RolloutPlan plan = rollout.plan();
    List<Command.Share> shares =
        plan.targetsOf(wave.getNumber()).stream()
            .map(
                name ->
                    plan.parts().require(name).share().toBuilder()
                        .clearRevision()
                        .clearDiffDigest()
                        .build())
            .toList();
    return WaveConfirmation.withShares(state, plan.template(), shares)
        .clearIfIndex()
        .clearPlannedAfter()
        .build();
  }

  private RolloutStep awaitTransaction() {
    Transaction transaction = state.require(wave.getTransaction());
    if (!transaction.isFailed()) {
      return transaction.isFinished()
          ? new RolloutStep.Write(
              CheckRounds.isVoid(rollout) ? List.of() : RolloutRecords.soakRound(rollout))
          : RolloutStep.WAIT;
    }
    Failure failure = transaction.stored().getFailure();
    return undo(
        RolloutRecords.failure(
                failure.getCause() == Failure.Cause.CANCELLED
                    ? Cause.ABORTED_BY_USER
                    : Cause.WAVE_ABORTED,
                "transaction %d, wave %d, aborted: %s"
                    .formatted(transaction.index(), wave.getNumber(), failure.getMessage()))
            .setTarget(
                transaction.proposals().values().stream()
                    .filter(StoredProposal::hasFailure)
                    .map(StoredProposal::getTarget)
                    .findFirst()
                    .orElse("")));
  }

  /** A wave passes when its time is up, and every master has reported that the checks held. */
  private RolloutStep soak() {
    Optional<RolloutFailure.Builder> empty = CheckRounds.checkWithoutTargets(rollout);
    if (empty.isPresent()) {
      return pause(empty.get());
    }
    if (wave.getStatus() == Wave.Status.SETTLING && state.time() >= rollout.soakStart()) {
      return RolloutStep.write(RolloutRecords.wave(rollout, wave, Wave.Status.SOAKING));
    }
    if (state.time() >= rollout.soakEnd() && rollout.awaited().isEmpty()) {
      return unreachableTarget().map(this::awaitReturn).orElseGet(this::pass);
    }
    // A new master starts the settling time and the soak again, so allow for that once.
    long length = rollout.soakEnd() - rollout.round().getStarted();
    return state.time() > rollout.soakEnd() + length + PATIENCE.toMillis()
        ? pauseForSilence("a whole soak")
        : new RolloutStep.Write(WaveConfirmation.renewal(state, wave.getTransaction()));
  }

  /** A target of this wave that has lost its connection. No check may be watching that target. */
  private Optional<Target> unreachableTarget() {
    return rollout.plan().targetsOf(wave.getNumber()).stream()
        .map(state.targets()::require)
        .filter(target -> target.link().getDisconnected())
        .findFirst();
  }

  private RolloutStep awaitReturn(Target target) {
    String message =
        "%s took the wave, and no longer answers: %s"
            .formatted(target.name(), target.link().getSilence());
    return state.time() < rollout.soakEnd() + RECONNECT_TIME.toMillis()
        ? RolloutStep.WAIT
        : pause(RolloutRecords.failure(Cause.NO_DATA, message).setTarget(target.name()));
  }

  private RolloutStep pass() {
    LogRecord passed =
        RolloutRecords.wave(
            rollout, wave.toBuilder().setStatus(Wave.Status.PASSED).setPassed(state.time()));
    return state.unconfirmed().contains(wave.getTransaction())
        ? RolloutStep.write(passed, RecordFactory.confirmation(wave.getTransaction(), null))
        : RolloutStep.write(passed);
  }

  /** Waits until the wave's devices have taken its confirmation. */
  private RolloutStep leaveWave() {
    if (!WaveConfirmation.stillTiming(state, state.require(wave.getTransaction())).isEmpty()) {
      return RolloutStep.WAIT;
    }
    return wave.getNumber() < rollout.plan().waveCount()
        ? startNextWave()
        : RolloutStep.write(
            RolloutRecords.progress(
                rollout, progress -> progress.setStatus(Status.DONE).setFinished(state.time())));
  }

  /** Keeps what the pause said about the check that had no data, since that is the likely cause. */
  private RolloutFailure.Builder notConfirmed() {
    RolloutFailure pause = rollout.progress().getPause();
    String message = "wave " + wave.getNumber() + " was not confirmed in time";
    return pause.toBuilder()
        .setCause(Cause.NOT_CONFIRMED)
        .setMessage(pause.getMessage().isEmpty() ? message : message + "\n" + pause.getMessage());
  }

  private RolloutStep pauseForSilence(String what) {
    String name = rollout.awaited().keys().get(0);
    String message = "%s: its master has not reported %s in time".formatted(name, what);
    return pause(RolloutRecords.failure(Cause.NO_DATA, message).setTarget(name));
  }

  private RolloutStep pause(RolloutFailure.Builder why) {
    return RolloutStep.write(RolloutRecords.paused(state, rollout, why));
  }

  private RolloutStep undo(RolloutFailure.Builder why) {
    return RolloutStep.write(RolloutRecords.undoing(state, rollout, why));
  }
}
