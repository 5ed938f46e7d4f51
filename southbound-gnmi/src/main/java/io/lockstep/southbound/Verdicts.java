package io.lockstep.southbound;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.lockstep.southbound.Outcome.Kind;
import java.util.Objects;
import java.util.regex.Pattern;

/** What a device means by a status. Devices use the codes loosely, so their words count too. */
final class Verdicts {
  /** How much of a device's text is kept. */
  static final int MAX_TEXT = 1_000;

  private static final int MAX_CAUSES = 8;
  private static final Pattern TOO_LARGE =
      Pattern.compile(
          "larger than max|exceeds? (the )?max\\w* (\\w+ )?size|too (large|big|long)|message size"
              + "|passes the limit",
          Pattern.CASE_INSENSITIVE);
  private static final Pattern LATER =
      Pattern.compile(
          "(database|datastore|configuration|candidate) (is )?locked|locked by|exclusive session"
              + "|(commit|session|transaction|request) (is )?(already )?in progress|try again later",
          Pattern.CASE_INSENSITIVE);

  private Verdicts() {}

  /** For a status that the device itself sent. */
  static Outcome of(Status status) {
    String words = clip(Objects.toString(status.getDescription(), ""));
    Kind kind =
        switch (status.getCode()) {
          case OK -> Kind.ACCEPTED;
          case UNAUTHENTICATED, PERMISSION_DENIED -> Kind.DENIED;
          case UNAVAILABLE -> Kind.BUSY;
          case RESOURCE_EXHAUSTED -> TOO_LARGE.matcher(words).find() ? Kind.REFUSED : Kind.BUSY;
          case DEADLINE_EXCEEDED, CANCELLED -> Kind.TIMED_OUT;
          // gNMI prescribes ABORTED for any failed Set, so alone it does not mean "try again".
          case ABORTED, FAILED_PRECONDITION ->
              LATER.matcher(words).find() ? Kind.BUSY : Kind.REFUSED;
          default -> Kind.REFUSED;
        };
    return kind == Kind.ACCEPTED ? Outcome.ACCEPTED : new Outcome(kind, describe(status));
  }

  static boolean isDenial(Status status) {
    return status.getCode() == Status.Code.UNAUTHENTICATED
        || status.getCode() == Status.Code.PERMISSION_DENIED;
  }

  /** The same code, with words that are safe to pass on. */
  static StatusRuntimeException failure(Status status) {
    return status.getCode().toStatus().withDescription(words(status)).asRuntimeException();
  }

  /** One short line: the code, the words, and the deepest cause. */
  static String describe(Status status) {
    String words = words(status);
    return status.getCode() + (words.isEmpty() ? "" : ": " + words);
  }

  static String words(Status status) {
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

  /** Cut to {@link #MAX_TEXT}, on one line, and with nothing that a terminal would obey. */
  static String clip(String text) {
    StringBuilder line = new StringBuilder();
    text.codePoints()
        .limit(MAX_TEXT)
        .forEach(point -> line.appendCodePoint(Character.isISOControl(point) ? ' ' : point));
    return line.length() < text.length() ? line + "..." : line.toString();
  }
}
