package io.lockstep.model.yang;

/** Unwinds the reading of one statement whose meaning is not clear. {@link Errors} collects it. */
final class Flaw extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String reason;

  Flaw(Statement at, String what) {
    super(what, null, false, false);
    reason = at.place() + ": " + what;
  }

  /** With the file and the line. */
  String reason() {
    return reason;
  }
}
