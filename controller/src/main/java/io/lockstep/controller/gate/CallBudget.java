package io.lockstep.controller.gate;

import io.grpc.Status;
import io.lockstep.model.Limits;
import org.jspecify.annotations.Nullable;

/**
 * The limits for one kind of call.
 *
 * @param memory counts the bytes of large requests; null if the senders limit those themselves
 * @param answers counts the bytes of large responses; null if a response must be sent whatever its
 *     size
 * @param tooLarge the status for a request larger than {@code requestBytes}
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
