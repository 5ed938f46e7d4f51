package io.lockstep.controller.northbound.view;

import io.lockstep.api.log.WaveProgress;
import io.lockstep.api.v1.Rollout.Status;
import io.lockstep.controller.core.rollout.WaveConfirmation;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.security.authorization.AuthorizedState;
import java.util.List;

/** Says what a rollout waits for, in words that complete "waiting for". */
final class RolloutWaits {
  private RolloutWaits() {}

  static String describe(AuthorizedState access, Rollout rollout) {
    State state = access.state();
    if (rollout.isFinished()) {
      return "";
    } else if (state.cluster().getPaused()) {
      return "the cluster to be resumed";
    } else if (rollout.status() == Status.PAUSED) {
      return "a resume or an abort";
    } else if (rollout.isFailed()) {
      return "the undo" + on(access, unrestored(state, rollout));
    }
    WaveProgress wave = rollout.currentWave();
    return switch (wave.getStatus()) {
      case BASELINE -> "the baselines" + on(access, rollout.awaited().keys());
      case APPLYING ->
          "transaction "
              + wave.getTransaction()
              + on(access, queued(state, state.require(wave.getTransaction())));
      case SETTLING -> "the settling time to end";
      case SOAKING ->
          state.time() < rollout.soakEnd()
              ? "the soak to end"
              : "a whole soak" + on(access, rollout.awaited().keys());
      case PASSED ->
          "the confirmation"
              + on(
                  access,
                  WaveConfirmation.stillTiming(state, state.require(wave.getTransaction())));
      default -> "";
    };
  }

  private static List<String> unrestored(State state, Rollout rollout) {
    return rollout.waves().values().stream()
        .flatMap(wave -> rollout.plan().targetsOf(wave.getNumber()).stream())
        .filter(name -> state.targets().contains(name) && !state.targets().require(name).isIdle())
        .toList();
  }

  private static List<String> queued(State state, Transaction transaction) {
    return transaction.targets().stream()
        .filter(
            name -> {
              Target target = state.targetOf(transaction.index(), name);
              return target != null && target.queue().contains(transaction.index());
            })
        .toList();
  }

  /** Names one target, by preference one that is known to be held up, and counts the rest. */
  private static String on(AuthorizedState access, List<String> names) {
    List<Target> seen =
        names.stream()
            .filter(access.state().targets()::contains)
            .map(access.state().targets()::require)
            .toList();
    if (seen.isEmpty()) {
      return "";
    }
    Target named =
        seen.stream()
            .filter(target -> !target.link().getSilence().isEmpty())
            .findFirst()
            .orElse(seen.get(0));
    String blocked = TargetViews.blockedReason(access, named);
    return " on "
        + named.name()
        + (blocked.isEmpty() ? "" : " (" + blocked + ")")
        + (seen.size() == 1 ? "" : " and " + (seen.size() - 1) + " more");
  }
}
