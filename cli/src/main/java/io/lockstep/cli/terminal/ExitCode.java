package io.lockstep.cli.terminal;

/** The exit codes, on which scripts rely. */
public enum ExitCode {
  DONE(0),
  FAILED(1),
  USAGE(2),
  UNREACHABLE(3),
  /** The work may still be going on, or may have been done. */
  NOT_KNOWN_YET(4),
  DRIFT(5);

  private final int code;

  ExitCode(int code) {
    this.code = code;
  }

  public int code() {
    return code;
  }
}
