package io.lockstep.controller.core.rollout;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Confirmation;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Report;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.v1.RolloutFailure.Cause;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import java.time.Duration;
import java.util.List;

/**
 * Confirmed commit in a rollout. A wave is sent as a confirmed commit to the devices that have it,
 * and only its pass confirms it. So a device that the wave cuts off undoes the wave by itself.
 */
public final class WaveConfirmation {
  /** By default, a device's timer runs this much longer than the settling time and the soak. */
  public static final Duration MARGIN = Duration.ofSeconds(30);

  private WaveConfirmation() {}

  /**
   * The change with these shares. It needs confirmation only if one of their devices can time it.
   */
  public static Command.Submit.Builder withShares(
      State state, Command.Submit template, List<Command.Share> shares) {
    boolean timed =
        shares.stream()
            .map(share -> state.targets().get(share.getTarget()))
            .anyMatch(target -> target != null && target.stored().getRegistration().getConfirms());
    Command.Submit.Builder change = template.toBuilder().clearShares().addAllShares(shares);
    return timed ? change : change.clearConfirmation();
  }

  public static boolean isOverdue(State state, long index) {
    Confirmation confirmation = state.unconfirmed().get(index);
    return confirmation != null
        && confirmation.getDeadline() != 0
        && confirmation.getDeadline() <= state.time();
  }

  /**
   * Restarts the devices' timers if they are about to run out while the soak goes on, as after a
   * slow wave or a change of master.
   */
  public static List<LogRecord> renewal(State state, long index) {
    Confirmation confirmation = state.unconfirmed().get(index);
    if (confirmation == null) {
      return List.of();
    }
    long within = confirmation.getWithinMillis();
    long firstExpiry =
        confirmation.getRenewals() > 0
            ? confirmation.getDeadline()
            : within
                + state.require(index).proposals().values().stream()
                    .mapToLong(StoredProposal::getApplied)
                    .min()
                    .orElseThrow();
    if (firstExpiry - state.time() >= Math.min(within, MARGIN.toMillis()) / 2) {
      return List.of();
    }
    Confirmation renewed =
        confirmation.toBuilder()
            .setDeadline(state.time() + within)
            .setRenewals(confirmation.getRenewals() + 1)
            .build();
    return List.of(RecordFactory.confirmation(index, renewed));
  }

  /** The targets whose devices are still timing a wave. */
  public static List<String> stillTiming(State state, Transaction wave) {
    return wave.targets().stream()
        .filter(
            name -> {
              Target target = state.targets().get(name);
              return target != null
                  && target.stored().getDeviceCommit().getTransaction() == wave.index();
            })
        .toList();
  }

  /**
   * Undoes a rollout if a device refuses to confirm its wave. The device has probably undone the
   * wave already, and sending it again without a timer could cut the device off for good.
   */
  public static List<LogRecord> reported(State state, Report report) {
    if (report.getTask() != Report.Task.CONFIRM_COMMIT
        || report.getEnding() != Report.Ending.REFUSED) {
      return List.of();
    }
    Target target = state.targets().get(report.getTarget());
    Transaction wave = state.transaction(report.getTransaction());
    Rollout rollout = wave == null ? null : state.rollouts().open().get(wave.stored().getRollout());
    if (rollout == null
        || rollout.isFailed()
        || target == null
        || report.getTerm() != target.term()
        || report.getTransaction() != target.stored().getDeviceCommit().getTransaction()) {
      return List.of();
    }
    String message =
        target.name()
            + ": the device refused to confirm the wave, so it may have undone the wave by itself";
    return List.of(
        RolloutRecords.undoing(
            state,
            rollout,
            RolloutRecords.failure(Cause.NOT_CONFIRMED, message).setTarget(target.name())));
  }
}
