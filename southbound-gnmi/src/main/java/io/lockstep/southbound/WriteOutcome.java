package io.lockstep.southbound;

/**
 * How one write to a device ended, with the device's or the network's own words. The reason of a
 * refusal is only those words; that of any other kind is a whole statement.
 */
public record WriteOutcome(Kind kind, String reason) {
  public static final WriteOutcome ACCEPTED = new WriteOutcome(Kind.ACCEPTED, "");

  public enum Kind {
    ACCEPTED,
    /** The device said no, on the session's own connection. It may have applied the Set anyway. */
    REFUSED,
    /** A newer master, or bad credentials. Nothing was applied. */
    DENIED,
    /** The device asked us to come back later. */
    BUSY,
    /** No answer in time, on a connection that still stands. The Set may yet take effect. */
    TIMED_OUT,
    /** The connection broke after something was sent. The session is over. */
    DISCONNECTED,
    /** No connection was ever made, so nothing was sent. The session is over. */
    UNREACHABLE,
    /** The writer lost its permission before the Set, or one of its parts, could go. */
    WITHHELD
  }
}
