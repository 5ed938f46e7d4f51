package io.lockstep.cli.files;

/** An error at one line of a file. The caller that knows the file's name adds it. */
public final class FileError extends Exception {
  private static final long serialVersionUID = 1;

  private final int line;

  public FileError(int line, String reason) {
    super(reason, null, false, false);
    this.line = line;
  }

  public int line() {
    return line;
  }

  /** As in "change.yaml:12: reason", which editors can jump to. */
  public String in(String file) {
    return file + ":" + line + ": " + getMessage();
  }
}
