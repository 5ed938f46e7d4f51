package io.lockstep.controller.gate;

import io.grpc.Status;
import io.lockstep.controller.share.SharedLimit;

/** One of the gate's limits, such as calls or bytes, with its refusal. Thread-safe. */
final class CapacityCounter {
  private final SharedLimit shared;
  private final Status full;

  /**
   * @param limit describes the limit in the error message, such as "256 health checks"
   */
  CapacityCounter(long size, String limit) {
    this.shared = new SharedLimit(size);
    this.full =
        Status.RESOURCE_EXHAUSTED.withDescription(
            "this node is busy: the limit of " + limit + " is reached; try again");
  }

  boolean take(String user, long amount) {
    return shared.take(user, amount);
  }

  void giveBack(String user, long amount) {
    shared.giveBack(user, amount);
  }

  Status full() {
    return full;
  }
}
