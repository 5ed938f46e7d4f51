package io.lockstep.controller.cluster;

/** The leader was unreachable, or lost leadership before it answered. The outcome is unknown. */
public final class NoLeader extends RuntimeException {
  private static final long serialVersionUID = 1;

  public NoLeader(String reason) {
    super(reason, null, false, false);
  }
}
