package io.lockstep.controller.gate;

import io.grpc.Status;
import java.util.concurrent.atomic.AtomicLong;

/** A non-blocking counting semaphore for one limit, such as calls or bytes. Thread-safe. */
final class CapacityCounter {
  private final AtomicLong left;
  private final Status full;

  /**
   * @param limit describes the limit in the error message, such as "256 health checks"
   */
  CapacityCounter(long size, String limit) {
    this.left = new AtomicLong(size);
    this.full =
        Status.RESOURCE_EXHAUSTED.withDescription(
            "this node is busy: the limit of " + limit + " is reached; try again");
  }

  boolean take(long amount) {
    return left.getAndUpdate(now -> now < amount ? now : now - amount) >= amount;
  }

  void giveBack(long amount) {
    left.addAndGet(amount);
  }

  Status full() {
    return full;
  }
}
