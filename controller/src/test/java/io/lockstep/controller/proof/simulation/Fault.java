package io.lockstep.controller.proof.simulation;

/** The kinds of fault, each with its probability per occasion in a run that enables it. */
enum Fault {
  // Per message between nodes.
  LOST_MESSAGE(0.03),
  LATE_MESSAGE(0.03),
  REPEATED_MESSAGE(0.1),
  // Per Set.
  PAUSE_BEFORE_SEND(0.03),
  REFUSAL(0.05),
  REFUSAL_AFTER_APPLYING(0.05),
  BUSY_DEVICE(0.05),
  DENIAL(0.02),
  LOST_SET(0.03),
  LOST_ANSWER(0.04),
  LATE_SET(0.04),
  SLOW_COMMIT(0.03),
  BROKEN_CONNECTION(0.04),
  // Per read.
  BUSY_READ(0.05),
  LOST_READ(0.02),

  // Per tenth of a second.
  CRASH(0.015),
  POWER_CUT(0.003),
  PAUSE(0.015),
  CLOCK_JUMP(0.03),
  SMALL_HEAP(0.01),
  PARTITION(0.015),
  ELECTION(0.015),
  LAGGING_FOLLOWER(0.03),
  DRAIN(0.004),
  DEVICE_RESTART(0.03),
  DEVICE_OUTAGE(0.05),
  IDLE_CONNECTION_CLOSED(0.05),
  DEVICE_CUT_FROM_NODE(0.01);

  final double odds;

  Fault(double odds) {
    this.odds = odds;
  }
}
