package io.lockstep.controller.log;

import java.io.IOException;
import java.nio.file.Path;

/** A failure that only an operator can fix. The message says what happened, and what to do. */
public final class LogFailure extends IOException {
  private static final long serialVersionUID = 1;

  public LogFailure(String message) {
    super(message);
  }

  /**
   * @param fault such as "is missing"
   */
  public static LogFailure damage(Path file, String fault) {
    return new LogFailure(
        ("the data folder is damaged: %s %s. If the other nodes run, replace this one: 'lockstep"
                + " cluster remove' it, start it on an empty folder with --join, and 'lockstep"
                + " cluster add' it. Otherwise 'lockstep cluster restore' a backup into a new folder")
            .formatted(file, fault));
  }
}
