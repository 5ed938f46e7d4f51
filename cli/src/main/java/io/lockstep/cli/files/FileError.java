package io.lockstep.cli.files;

/** An error at one line of a file. The caller that knows the file's name adds it. */
final class FileError extends Exception {
  private static final long serialVersionUID = 1;

  private final int line;

  FileError(int line, String reason) {
    super(reason, null, false, false);
    this.line = line;
  }

  int line() {
    return line;
  }

  /** As in "change.yaml:12: reason", which editors can jump to. */
  String in(String file) {
    return file + ":" + line + ": " + getMessage();
  }
}
