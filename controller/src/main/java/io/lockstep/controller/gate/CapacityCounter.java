package io.lockstep.controller.gate;

import io.grpc.Status;
import java.util.concurrent.atomic.AtomicLong;

/** So many of something, which calls take and give back. Any thread may use it. */
final class CapacityCounter {
  private final AtomicLong left;
  private final Status full;

  /**
   * @param limit in words, with its number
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
