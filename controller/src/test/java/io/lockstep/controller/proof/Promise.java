package io.lockstep.controller.proof;

import java.util.function.Supplier;

/**
 * The twelve promises, users' rights, rollouts, and the rule that every node comes to the same
 * state.
 */
public enum Promise {
  ORDER,
  CONSISTENCY,
  ISOLATION,
  ATOMICITY,
  FENCING,
  DURABILITY,
  TERMINATION,
  ONCE,
  OUTBOX,
  READS,
  NO_HARM,
  OWNERSHIP,
  RIGHTS,
  ROLLOUT,
  REPLAY;

  public void require(boolean kept, Supplier<String> how) {
    if (!kept) {
      throw new AssertionError(this + " is broken: " + how.get());
    }
  }
}
