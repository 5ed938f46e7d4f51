package io.lockstep.controller.core.rollout;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Link;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.log.WaveProgress;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.Failure.Leftover;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.Rollout.Status;
import io.lockstep.api.v1.RolloutFailure.Cause;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.api.v1.Wave;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.Transition;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Undoes the waves of a rollout. Their rollbacks are submitted newest first, all in one log entry.
 * Waves share no target, so no rollback waits for another.
 *
 * <p>Unlike other rollbacks, a wave's rollback does not abort if one device refuses it or is
 * removed, because that would put the harmful change back on all the other devices.
 */
public final class RolloutUndo {
  private static final String REFUSED_WARNING =
      "the device refused the undo; 'target show' says whether it still differs";

  /** What became of a wave on one target. The last two stand in the way of the rollout's end. */
  private enum Outcome {
    RESTORED,
    /** The device keeps the change for now, and the rollout can do nothing more about it. */
    LEFT,
    RETRYING,
    REFUSED
  }

  private record OnTarget(String target, Outcome outcome, String reason) {}

  private RolloutUndo() {}

  public static RolloutStep step(State state, Rollout rollout) {
    boolean waits = false;
    for (int number = rollout.progress().getWave(); number >= 1; number--) {
      WaveProgress wave = rollout.wave(number);
      if (wave.getStatus() != Wave.Status.UNDONE && wave.getStatus() != Wave.Status.PENDING) {
        RolloutStep step = step(state, rollout, wave);
        if (!step.equals(RolloutStep.WAIT)) {
          return step;
        }
        waits = true;
      }
    }
    List<OnTarget> troubles = waits ? List.of() : troubles(state, rollout);
    if (waits || troubles.stream().anyMatch(each -> each.outcome == Outcome.RETRYING)) {
      return RolloutStep.WAIT;
    }
    if (troubles.stream().noneMatch(each -> each.outcome == Outcome.REFUSED)) {
      return RolloutStep.write(end(state, rollout));
    }
    return RolloutStep.write(
        RolloutRecords.paused(
            state,
            rollout,
            RolloutRecords.failure(Cause.UNDO_FAILED, "a device refuses the undo")
                .addAllLeftovers(leftovers(troubles))));
  }

  private static RolloutStep step(State state, Rollout rollout, WaveProgress wave) {
    if (wave.getTransaction() == 0) {
      return RolloutStep.write(RolloutRecords.wave(rollout, wave, Wave.Status.PENDING));
    }
    if (wave.getStatus() != Wave.Status.UNDOING) {
      return RolloutStep.write(RolloutRecords.wave(rollout, wave, Wave.Status.UNDOING));
    }
    Transaction change = state.require(wave.getTransaction());
    if (!change.isFinished()) {
      String message = "it was cancelled, because rollout " + rollout.id() + " is being undone";
      return change.isFailed()
          ? RolloutStep.WAIT
          : RolloutStep.write(
              RecordFactory.failed(
                  change, RecordFactory.failure(Failure.Cause.CANCELLED, message)));
    }
    Transaction undo = state.transaction(wave.getUndoTransaction());
    if (undo == null
        && !change.isFailed()
        && change.targets().stream()
            .anyMatch(name -> state.targetOf(change.index(), name) != null)) {
      return new RolloutStep.Submit(rollback(rollout, wave), wave);
    }
    if (undo != null && !undo.isFinished()) {
      return RolloutStep.WAIT;
    }
    if (undo != null && undo.isFailed()) {
      String message = "transaction %d, the undo of wave %d, aborted";
      return RolloutStep.write(
          RolloutRecords.wave(rollout, wave.toBuilder().clearUndoTransaction()),
          RolloutRecords.paused(
              state,
              rollout,
              RolloutRecords.failure(
                  Cause.UNDO_FAILED, message.formatted(undo.index(), wave.getNumber()))));
    }
    return RolloutStep.write(RolloutRecords.wave(rollout, wave, Wave.Status.UNDONE));
  }

  private static Command.Submit rollback(Rollout rollout, WaveProgress wave) {
    return Command.Submit.newBuilder()
        .setType(TransactionType.ROLLBACK)
        .setRefersTo(wave.getTransaction())
        .setRollout(rollout.id())
        .setApplyWithinMillis(0)
        .setComment("undo of wave %d of rollout %d".formatted(wave.getNumber(), rollout.id()))
        .build();
  }

  /** Ends the rollout as UNDONE, and names the targets that may still hold the change. */
  public static LogRecord end(State state, Rollout rollout) {
    List<Leftover> leftovers = leftovers(troubles(state, rollout));
    return RolloutRecords.progress(
        rollout,
        progress ->
            progress
                .setStatus(Status.UNDONE)
                .setFinished(state.time())
                .clearPause()
                .setUndo(progress.getUndo().toBuilder().addAllLeftovers(leftovers)));
  }

  /** Has the masters send again what their devices refused. */
  public static List<LogRecord> retry(State state, Rollout rollout) {
    List<LogRecord> records = new ArrayList<>();
    for (OnTarget trouble : troubles(state, rollout)) {
      if (trouble.outcome == Outcome.REFUSED) {
        Target target = state.targets().require(trouble.target);
        List<Path> paths =
            OperationReader.readPaths(target.stored().getDifferences().getUnrestoredPaths());
        records.addAll(RecordFactory.owed(target, paths, List.of()));
      }
    }
    return records;
  }

  /**
   * The step of a wave's rollback that some devices have refused. Their proposals count as applied,
   * and the paths are owed to those devices, as after an abort.
   */
  public static List<LogRecord> refused(State state, Transaction undo) {
    long index = undo.index();
    List<LogRecord> records = new ArrayList<>();
    for (StoredProposal proposal : undo.proposals().values()) {
      if (proposal.getState() == PhaseState.FAILED) {
        String name = proposal.getTarget();
        Target target = state.targets().require(name);
        List<Path> paths =
            Footprint.between(
                target.through(index - 1),
                target.through(index),
                Transition.unknownIn(undo.operations(name)));
        records.add(RecordFactory.proposal(index, name, step -> step.setWarning(REFUSED_WARNING)));
        records.add(RecordFactory.proposal(index, name, step -> step.setApplied(true)));
        records.addAll(RecordFactory.owed(target, paths, List.of()));
      }
    }
    return records;
  }

  private static List<OnTarget> troubles(State state, Rollout rollout) {
    List<OnTarget> troubles = new ArrayList<>();
    for (WaveProgress wave : rollout.waves().values()) {
      Transaction change = state.transaction(wave.getTransaction());
      Transaction undo = state.transaction(wave.getUndoTransaction());
      if (change != null) {
        change.targets().stream()
            .map(name -> outcome(state, change, undo, name))
            .filter(each -> each.outcome != Outcome.RESTORED)
            .forEach(troubles::add);
      }
    }
    return troubles;
  }

  private static OnTarget outcome(
      State state, Transaction change, @Nullable Transaction undo, String name) {
    StoredProposal undone = undo == null ? null : undo.proposals().get(name);
    boolean refused =
        undone != null
            ? undone.hasFailure()
            : change.stored().getFailure().getLeftoversList().stream()
                .anyMatch(leftover -> leftover.getTarget().equals(name));
    boolean stands = !change.isFailed() && (undone == null || undone.getApplied() == 0);
    Target target = state.targetOf(change.index(), name);
    if (target == null) {
      return new OnTarget(
          name, refused || stands ? Outcome.LEFT : Outcome.RESTORED, "the target was removed");
    }
    if (stands || change.proposal(name).getKept()) {
      return new OnTarget(name, Outcome.LEFT, "its wave was not undone");
    }
    if (refused && target.link().getSync() == Link.Sync.REFUSED) {
      return new OnTarget(
          name,
          Outcome.REFUSED,
          "the device refuses to be synchronized: " + target.link().getRefusal());
    }
    if (refused && !target.owed().isEmpty()) {
      return new OnTarget(name, Outcome.RETRYING, "the device has not taken the undo yet");
    }
    if (refused && !target.stored().getRestoreRefusal().isEmpty()) {
      return new OnTarget(name, Outcome.REFUSED, target.stored().getRestoreRefusal());
    }
    // As in any abort, a device that does not answer delays nothing, and is restored later.
    return target.stored().getOwedTransactionsList().contains(change.index())
        ? new OnTarget(name, Outcome.LEFT, "it will be restored as soon as it answers")
        : new OnTarget(name, Outcome.RESTORED, "");
  }

  private static List<Leftover> leftovers(List<OnTarget> troubles) {
    return troubles.stream()
        .map(each -> Leftover.newBuilder().setTarget(each.target).setReason(each.reason).build())
        .toList();
  }
}
