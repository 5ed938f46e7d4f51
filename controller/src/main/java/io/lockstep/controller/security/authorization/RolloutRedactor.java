package io.lockstep.controller.security.authorization;

import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;

/** Redacts why a rollout is paused or undone, which can name a target, a path and values. */
public final class RolloutRedactor {
  private RolloutRedactor() {}

  public static RolloutFailure failure(
      AuthorizedState access, Rollout rollout, RolloutFailure failure) {
    if (access.caller().isUnrestricted()) {
      return failure;
    }
    RolloutFailure.Builder shown = failure.toBuilder().clearLeftovers();
    for (Failure.Leftover leftover : failure.getLeftoversList()) {
      if (access.sees(rollout, leftover.getTarget())) {
        Target target = access.target(rollout, leftover.getTarget());
        String reason =
            target == null
                ? "the target was removed"
                : ErrorRedactor.aboutTarget(access, target, leftover.getReason());
        shown.addLeftovers(leftover.toBuilder().setReason(reason));
      }
    }
    String name = failure.getTarget();
    if (!name.isEmpty() && !access.sees(rollout, name)) {
      return withheld(shown.clearTarget(), "it concerns a target that you may not see");
    }
    Transaction wave = access.state().transaction(rollout.wave(failure.getWave()).getTransaction());
    if (failure.getCause() == RolloutFailure.Cause.WAVE_ABORTED) {
      return shown
          .setMessage(
              "wave %d aborted: %s"
                  .formatted(
                      failure.getWave(),
                      wave == null
                          ? ErrorRedactor.WITHHELD
                          : ErrorRedactor.failure(access, wave).getMessage()))
          .build();
    }
    return mayTell(access, rollout, failure)
        ? shown.build()
        : withheld(shown, (name.isEmpty() ? "" : name + ": ") + ErrorRedactor.WITHHELD);
  }

  private static boolean mayTell(AuthorizedState access, Rollout rollout, RolloutFailure failure) {
    if (!failure.getPath().isEmpty()) {
      Target target = access.target(rollout, failure.getTarget());
      return target != null && canRead(access, target, failure.getPath());
    }
    // The first names any target of a wave, and the second says what a check's leaves held.
    boolean revealing =
        failure.getCause() == RolloutFailure.Cause.WAVE_NOT_ADMITTED
            || !failure.getCheck().isEmpty();
    return !revealing
        || access.caller().name().equals(rollout.plan().stored().getUser())
        || rollout.plan().targets().stream()
            .map(name -> access.target(rollout, name))
            .allMatch(target -> target != null && canRead(access, target, "/"));
  }

  private static boolean canRead(AuthorizedState access, Target target, String path) {
    TargetPermissions permissions = access.permissions(target);
    try {
      return PathResolver.read(
              access.schemas().of(access.state(), target),
              PathResolver.NO_PREFIX,
              TextPaths.parse(path))
          .stream()
          .allMatch(permissions::canRead);
    } catch (BadInput outsideModel) {
      return permissions.hasFullAccess();
    }
  }

  private static RolloutFailure withheld(RolloutFailure.Builder failure, String message) {
    String check = failure.getCheck().isEmpty() ? "" : "check '" + failure.getCheck() + "': ";
    return failure.clearPath().clearBefore().clearAfter().setMessage(check + message).build();
  }
}
