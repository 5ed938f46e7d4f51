package io.lockstep.southbound;

/**
 * How one write to a device ended, with the error text of the device or the network. For a refusal
 * the reason is only that text; for any other kind it is a complete message.
 */
public record WriteOutcome(Kind kind, String reason) {
  public static final WriteOutcome ACCEPTED = new WriteOutcome(Kind.ACCEPTED, "");

  public enum Kind {
    ACCEPTED,
    /**
     * The device refused the Set, on the session's own connection. It may have applied it anyway.
     */
    REFUSED,
    /** The device has a newer master, or rejected the credentials. Nothing was applied. */
    DENIED,
    /** The device asked for a retry later. */
    BUSY,
    /** No answer in time, on a connection that is still open. The Set may yet take effect. */
    TIMED_OUT,
    /** The connection broke after something was sent. The session is over. */
    DISCONNECTED,
    /** No connection was ever made, so nothing was sent. The session is over. */
    UNREACHABLE,
    /** This node lost its permission to write before the Set, or one of its parts, was sent. */
    WITHHELD
  }
}
