package io.lockstep.controller.core.query;

import io.lockstep.api.log.Result;

/** A command that cannot be carried out. It is thrown before any record is made. */
public final class Refused extends Exception {
  private static final long serialVersionUID = 1;

  private final Result.Refusal refusal;

  public Refused(Result.Refusal refusal, String reason) {
    super(reason, null, false, false);
    this.refusal = refusal;
  }

  public static Refused precondition(String reason) {
    return new Refused(Result.Refusal.FAILED_PRECONDITION, reason);
  }

  public static Refused limit(String reason) {
    return new Refused(Result.Refusal.RESOURCE_EXHAUSTED, reason);
  }

  public static Refused modelExists(String name) {
    return new Refused(
        Result.Refusal.ALREADY_EXISTS,
        "a different model '%s' exists; add this one under a new name, and move targets to it with 'target update'"
            .formatted(name));
  }

  public Result result() {
    return Result.newBuilder().setRefusal(refusal).setReason(String.valueOf(getMessage())).build();
  }
}
