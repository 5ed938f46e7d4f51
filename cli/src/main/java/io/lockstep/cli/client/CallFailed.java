package io.lockstep.cli.client;

import io.grpc.Status;

/** A call that got no answer but an error, after all the tries that were worth making. */
public final class CallFailed extends RuntimeException {
  private static final long serialVersionUID = 1;

  public enum Kind {
    /** The cluster said no, and nothing changed. */
    REFUSED,
    /** No node could serve the call, and nothing changed. */
    UNREACHABLE,
    /** A write reached a node and may have taken effect. Another try with its key is safe. */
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

  /** The status of the last try. */
  public Status.Code code() {
    return code;
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
