package io.lockstep.southbound;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Objects;

/** Turns a device's errors into text that is safe to show. */
final class DeviceErrors {
  /** How much of a device's text is kept. */
  static final int MAX_TEXT = 1_000;

  private static final int MAX_CAUSES = 8;

  private DeviceErrors() {}

  /** Returns an exception with the same code, and a description that is safe to pass on. */
  static StatusRuntimeException failure(Status status) {
    return status.getCode().toStatus().withDescription(description(status)).asRuntimeException();
  }

  /** One short line: the code, the description, and the root cause. */
  static String describe(Status status) {
    String words = description(status);
    return status.getCode() + (words.isEmpty() ? "" : ": " + words);
  }

  static String description(Status status) {
    String words = Objects.toString(status.getDescription(), "");
    Throwable cause = status.getCause();
    for (int i = 0; cause != null && cause.getCause() != null && i < MAX_CAUSES; i++) {
      cause = cause.getCause();
    }
    if (cause != null && cause.getMessage() != null) {
      words = (words.equals("io exception") ? "" : words + ": ") + cause.getMessage();
    }
    return clip(words);
  }

  /** The message for a call that exceeded the timeout in the named dialect setting. */
  static String noAnswer(String setting, Duration timeout) {
    long millis = timeout.toMillis();
    return "no answer within %s (%s)"
        .formatted(setting, millis % 1_000 == 0 ? millis / 1_000 + " s" : millis + " ms");
  }

  /**
   * Cuts a text to {@link #MAX_TEXT} characters, and replaces its control characters with spaces.
   */
  static String clip(String text) {
    StringBuilder line = new StringBuilder();
    text.codePoints()
        .limit(MAX_TEXT)
        .forEach(point -> line.appendCodePoint(Character.isISOControl(point) ? ' ' : point));
    return line.length() < text.length() ? line + "..." : line.toString();
  }
}
