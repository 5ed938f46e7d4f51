package io.lockstep.model.yang;

/** An error in one YANG statement. {@link CompileErrors} collects it, and compilation goes on. */
final class StatementError extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String reason;

  StatementError(Statement at, String what) {
    super(what, null, false, false);
    reason = at.place() + ": " + what;
  }

  /** The message, with the statement's file and line. */
  String reason() {
    return reason;
  }
}
