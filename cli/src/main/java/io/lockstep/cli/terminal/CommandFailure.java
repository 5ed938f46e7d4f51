package io.lockstep.cli.terminal;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Objects;

/** Ends a command with a message for the user, and no stack trace. */
public final class CommandFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final ExitCode exit;

  public CommandFailure(String message) {
    this(ExitCode.FAILED, message);
  }

  public CommandFailure(ExitCode exit, String message) {
    super(message, null, false, false);
    this.exit = exit;
  }

  public static CommandFailure usage(String message) {
    return new CommandFailure(ExitCode.USAGE, message);
  }

  /**
   * Describes an I/O error, since the message of a file system exception is often just the path.
   */
  public static CommandFailure of(IOException cause) {
    String message = Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    if (cause instanceof NoSuchFileException) {
      return new CommandFailure(message + ": no such file or folder");
    }
    if (cause instanceof AccessDeniedException) {
      return new CommandFailure(message + ": permission denied");
    }
    if (cause instanceof NotDirectoryException) {
      return new CommandFailure(message + ": not a folder");
    }
    if (cause instanceof FileAlreadyExistsException) {
      return new CommandFailure(message + ": exists already");
    }
    return new CommandFailure(message);
  }

  public ExitCode exit() {
    return exit;
  }
}
