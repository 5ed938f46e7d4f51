package io.lockstep.cli.command;

import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.TextPaths;

/** The two sides of {@code PATH=VALUE} on a command line, as they were typed. */
public record RawAssignment(String path, String value) {
  public static RawAssignment of(String text) {
    try {
      String value = TextPaths.assignment(text).value();
      return new RawAssignment(text.substring(0, text.length() - value.length() - 1), value);
    } catch (BadInput bad) {
      String reason = String.valueOf(bad.getMessage());
      throw reason.endsWith("not PATH=VALUE")
          ? CommandFailure.usage(reason)
          : new CommandFailure(reason);
    }
  }
}
