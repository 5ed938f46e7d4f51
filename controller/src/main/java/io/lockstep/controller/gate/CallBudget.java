package io.lockstep.controller.gate;

import io.grpc.Status;
import io.lockstep.model.Limits;
import org.jspecify.annotations.Nullable;

/**
 * What one kind of call is counted against.
 *
 * @param memory what its large requests take; null where the senders bound that themselves
 * @param answers what its large answers take; null where the answer must go out whatever its size
 * @param tooLarge the refusal of a request over {@code requestBytes}
 */
record CallBudget(
    CapacityCounter calls,
    @Nullable CapacityCounter memory,
    @Nullable CapacityCounter answers,
    int requestBytes,
    Status tooLarge) {
  CallBudget(
      CapacityCounter calls,
      @Nullable CapacityCounter memory,
      @Nullable CapacityCounter answers,
      int requestBytes,
      String what) {
    this(
        calls,
        memory,
        answers,
        requestBytes,
        Status.RESOURCE_EXHAUSTED.withDescription(
            "the request is " + Limits.overBytes(requestBytes, what)));
  }
}
