package io.lockstep.model.yang;

/**
 * Unwinds the reading of one statement whose meaning is not clear. {@link CompileErrors} collects
 * it.
 */
final class StatementError extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String reason;

  StatementError(Statement at, String what) {
    super(what, null, false, false);
    reason = at.place() + ": " + what;
  }

  /** With the file and the line. */
  String reason() {
    return reason;
  }
}
