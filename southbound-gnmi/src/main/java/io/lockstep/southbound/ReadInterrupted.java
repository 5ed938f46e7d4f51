package io.lockstep.southbound;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;

/** Thrown when a read failed in a way that a retry may fix. */
final class ReadInterrupted extends StatusRuntimeException {
  private static final long serialVersionUID = 1;

  private final transient WriteOutcome outcome;

  ReadInterrupted(Status status, WriteOutcome outcome) {
    super(DeviceErrors.failure(status).getStatus());
    this.outcome = outcome;
  }

  WriteOutcome outcome() {
    return outcome;
  }
}
