package io.lockstep.controller.core.rollout;

import io.lockstep.api.log.Baseline;
import io.lockstep.api.log.CheckReport;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.TargetBaselines;
import io.lockstep.api.log.WaveProgress;
import io.lockstep.api.v1.Check;
import io.lockstep.api.v1.Rollout.Status;
import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.api.v1.RolloutFailure.Cause;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.RolloutPlan;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The exchange between a rollout and the masters that read its checks. The masters do the I/O:
 * {@link #task} says what they read, and {@link #reported} turns their reports into records. A
 * master reports once in a round if all is well, however long the soak is.
 */
public final class CheckRounds {
  public enum Task {
    NONE,
    /** Read the baselines of the current wave, on the awaited targets. */
    BASELINE,
    /** Compare every target that has baselines with them, until the round ends. */
    SOAK
  }

  private CheckRounds() {}

  /** A pause does not stop a soak's checks, so a failed check still undoes a paused rollout. */
  public static Task task(State state, Rollout rollout) {
    if (rollout.isFinished()
        || rollout.isFailed()
        || state.cluster().getPaused()
        || rollout.progress().getPause().getCause() == Cause.RESTORED) {
      return Task.NONE;
    }
    return switch (rollout.currentWave().getStatus()) {
      case BASELINE -> rollout.status() == Status.RUNNING ? Task.BASELINE : Task.NONE;
      case SETTLING, SOAKING, PASSED -> Task.SOAK;
      default -> Task.NONE;
    };
  }

  /** Whether the current round cannot pass any more, so that a resume must start another. */
  public static boolean isVoid(Rollout rollout) {
    return rollout.progress().hasPause()
        && rollout.progress().getPause().getCause() != Cause.PAUSED_BY_USER;
  }

  /**
   * The records that follow from a report. A late or duplicate report is harmless.
   *
   * @param maxBytes the most that one rollout's baselines may take
   */
  public static List<LogRecord> reported(
      State state, String node, CheckReport report, long maxBytes) {
    Rollout rollout = state.rollouts().open().get(report.getRollout());
    Target target = state.targets().get(report.getTarget());
    if (rollout == null
        || rollout.isFailed()
        || target == null
        || report.getTerm() != target.term()
        || !node.equals(target.master())) {
      return List.of();
    }
    // A failure counts even if its round has just passed, since the wave is still on the devices.
    if (report.getFailure().getCause() == Cause.CHECK_FAILED) {
      return List.of(RolloutRecords.undoing(state, rollout, report.getFailure().toBuilder()));
    }
    Task task = task(state, rollout);
    if (task == Task.NONE || report.getRound() != rollout.round().getNumber() || isVoid(rollout)) {
      return List.of();
    }
    if (report.hasFailure()) {
      return List.of(RolloutRecords.paused(state, rollout, report.getFailure().toBuilder()));
    }
    if (!rollout.awaited().contains(target.name())) {
      return List.of();
    }
    if (task == Task.BASELINE && report.hasBaselines()) {
      return List.of(baselines(state, rollout, report.getBaselines(), maxBytes));
    }
    return task == Task.SOAK && report.getHeld()
        ? List.of(RolloutRecords.of(rollout.id(), record -> record.setHeld(target.name())))
        : List.of();
  }

  /**
   * A target that is watched by label gets a baseline before every wave. It keeps the first beside
   * the latest, so that small losses cannot add up from wave to wave unnoticed.
   */
  private static LogRecord baselines(
      State state, Rollout rollout, TargetBaselines fresh, long maxBytes) {
    if (rollout.baselineBytes() + fresh.getSerializedSize() > maxBytes) {
      String message =
          "the baselines pass the limit of %d MiB; give the checks narrower paths"
              .formatted(maxBytes >> 20);
      return RolloutRecords.paused(state, rollout, RolloutRecords.failure(Cause.NO_DATA, message));
    }
    TargetBaselines.Builder all = TargetBaselines.newBuilder().setTarget(fresh.getTarget());
    TargetBaselines known = rollout.baselines().get(fresh.getTarget());
    Set<Integer> kept = new TreeSet<>();
    for (Baseline old : known == null ? List.<Baseline>of() : known.getBaselinesList()) {
      if (old.getWave() < rollout.progress().getWave() && kept.add(old.getCheck())) {
        all.addBaselines(old);
      }
    }
    all.addAllBaselines(fresh.getBaselinesList());
    return RolloutRecords.of(rollout.id(), record -> record.setBaselines(all));
  }

  /** The failure of a check that has no leaf in any of the current wave's baselines. */
  public static Optional<RolloutFailure.Builder> checkWithoutLeaves(Rollout rollout) {
    RolloutPlan plan = rollout.plan();
    return firstCheck(
            plan,
            check ->
                plan.baselineTargets(check, rollout.progress().getWave()).stream()
                    .allMatch(name -> leaves(rollout.baselines().require(name), check) == 0))
        .map(CheckRounds::hasNoLeaves);
  }

  /** The failure of a check whose watched targets have all been removed. */
  public static Optional<RolloutFailure.Builder> checkWithoutTargets(Rollout rollout) {
    RolloutPlan plan = rollout.plan();
    return firstCheck(plan, check -> plan.baselineTargets(check, 1).isEmpty())
        .map(check -> watchesNothing(check, "its targets were removed"));
  }

  /** The failure of a check with stays, if no leaf has its value. */
  public static RolloutFailure.Builder hasNoLeaves(Check check) {
    return watchesNothing(
        check, "no leaf at %s is %s before the wave".formatted(check.getPath(), check.getStays()));
  }

  private static RolloutFailure.Builder watchesNothing(Check check, String why) {
    return RolloutRecords.failure(
            Cause.NO_DATA, "check '%s' has nothing to watch: %s".formatted(check.getName(), why))
        .setCheck(check.getName());
  }

  private static Optional<Check> firstCheck(RolloutPlan plan, IntPredicate test) {
    return IntStream.range(0, plan.checks().size())
        .filter(test)
        .mapToObj(plan.checks()::get)
        .findFirst();
  }

  /** For each check, how many targets and leaves it watches. */
  public static List<WaveProgress.CheckSize> sizes(Rollout rollout) {
    List<WaveProgress.CheckSize> sizes = new ArrayList<>();
    for (int check = 0; check < rollout.plan().checks().size(); check++) {
      WaveProgress.CheckSize.Builder size = WaveProgress.CheckSize.newBuilder();
      for (TargetBaselines ofTarget : rollout.baselines().values()) {
        int leaves = leaves(ofTarget, check);
        if (leaves >= 0) {
          size.setTargets(size.getTargets() + 1).setLeaves(size.getLeaves() + leaves);
        }
      }
      sizes.add(size.build());
    }
    return sizes;
  }

  /** The leaves of a check's latest baseline on a target, or -1 if it has none there. */
  private static int leaves(TargetBaselines ofTarget, int check) {
    int leaves = -1;
    for (Baseline baseline : ofTarget.getBaselinesList()) {
      leaves = baseline.getCheck() == check ? baseline.getLeaves() : leaves;
    }
    return leaves;
  }
}
