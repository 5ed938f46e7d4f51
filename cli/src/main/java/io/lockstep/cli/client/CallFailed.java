package io.lockstep.cli.client;

import io.grpc.Status;

/** Thrown when a call has failed and no further retry is worthwhile. */
public final class CallFailed extends RuntimeException {
  private static final long serialVersionUID = 1;

  public enum Kind {
    /** The cluster refused the call, and nothing changed. */
    REFUSED,
    /** No node could serve the call, and nothing changed. */
    UNREACHABLE,
    /** A write reached a node and may have taken effect. A retry with the same key is safe. */
    OUTCOME_UNKNOWN
  }

  private final Kind kind;
  private final Status.Code code;

  CallFailed(Kind kind, Status.Code code, String message) {
    super(message, null, false, false);
    this.kind = kind;
    this.code = code;
  }

  public Kind kind() {
    return kind;
  }

  /** The status code of the last attempt. */
  public Status.Code code() {
    return code;
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
