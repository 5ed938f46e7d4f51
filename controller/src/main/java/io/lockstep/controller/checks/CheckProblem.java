package io.lockstep.controller.checks;

import io.lockstep.api.v1.RolloutFailure;

/** A check has failed on a target, or cannot be judged there. */
public final class CheckProblem extends Exception {
  private static final long serialVersionUID = 1;

  private final RolloutFailure failure;

  CheckProblem(RolloutFailure.Builder failure) {
    super(failure.getMessage(), null, false, false);
    this.failure = failure.build();
  }

  public RolloutFailure failure() {
    return failure;
  }

  /** Whether the check is known to be broken, as opposed to lacking data. */
  public boolean isFailed() {
    return failure.getCause() == RolloutFailure.Cause.CHECK_FAILED;
  }
}
