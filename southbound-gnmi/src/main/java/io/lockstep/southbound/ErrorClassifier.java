package io.lockstep.southbound;

import static io.grpc.Status.Code.ABORTED;
import static io.grpc.Status.Code.CANCELLED;
import static io.grpc.Status.Code.DEADLINE_EXCEEDED;
import static io.grpc.Status.Code.FAILED_PRECONDITION;
import static io.grpc.Status.Code.INTERNAL;
import static io.grpc.Status.Code.PERMISSION_DENIED;
import static io.grpc.Status.Code.RESOURCE_EXHAUSTED;
import static io.grpc.Status.Code.UNAUTHENTICATED;
import static io.grpc.Status.Code.UNAVAILABLE;
import static io.grpc.Status.Code.UNKNOWN;

import io.grpc.Status;
import io.lockstep.southbound.WriteOutcome.Kind;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Classifies a device's errors. Devices use status codes loosely, so the message counts too. The
 * manual has the same table. Immutable.
 */
public final class ErrorClassifier {
  enum Meaning {
    REFUSAL(Kind.REFUSED, ""),
    PASSING(Kind.BUSY, "the device asks to be tried again: "),
    BAD_LOGIN(Kind.DENIED, "the device refused the login: "),
    NEWER_MASTER(Kind.DENIED, "the device has a newer master: "),
    UNKNOWN(Kind.TIMED_OUT, "the device does not say whether the call took effect: ");

    private final Kind kind;
    private final String messagePrefix;

    Meaning(Kind kind, String messagePrefix) {
      this.kind = kind;
      this.messagePrefix = messagePrefix;
    }

    WriteOutcome outcome(Status status) {
      return new WriteOutcome(kind, messagePrefix + DeviceErrors.describe(status));
    }

    /** The name of the dialect setting that holds a user's own pattern for this meaning. */
    String setting() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-') + "-pattern";
    }
  }

  /**
   * @param phrases the message must contain one of these, as whole words; empty for any message
   */
  record Row(List<Status.Code> codes, List<String> phrases, Meaning meaning) {}

  /** The first matching row wins. An error that matches no row is a refusal. */
  static final List<Row> ROWS =
      List.of(
          row(
              Meaning.NEWER_MASTER,
              "election, current master, newer master, not master, not the master, not primary, not the primary",
              PERMISSION_DENIED),
          row(Meaning.BAD_LOGIN, "", UNAUTHENTICATED, PERMISSION_DENIED),
          row(Meaning.PASSING, "queue, rate, sessions", RESOURCE_EXHAUSTED),
          row(
              Meaning.REFUSAL,
              "full, table, tcam, space, memory, capacity, size, too large, too big, too long, larger than, passes the limit",
              RESOURCE_EXHAUSTED),
          row(Meaning.PASSING, "", UNAVAILABLE, RESOURCE_EXHAUSTED),
          // gNMI prescribes ABORTED for any failed Set, so alone it does not mean "try again".
          row(
              Meaning.PASSING,
              "try again, please retry, retry later, temporarily, is busy, resource busy, not ready, not yet ready, still starting,"
                  + " starting up, initializing, in progress, locked by, database locked, database is locked, datastore locked, datastore is locked,"
                  + " configuration locked, configuration is locked, candidate locked, candidate is locked, lock denied, lock is already held, exclusive session",
              ABORTED,
              FAILED_PRECONDITION,
              UNKNOWN,
              INTERNAL),
          row(Meaning.UNKNOWN, "", DEADLINE_EXCEEDED, CANCELLED));

  private static final Pattern BETWEEN_WORDS = Pattern.compile("[^a-z0-9]+");

  private final Map<Meaning, BoundedPattern> sitePatterns = new EnumMap<>(Meaning.class);

  ErrorClassifier(Map<Meaning, BoundedPattern> sitePatterns) {
    this.sitePatterns.putAll(sitePatterns);
  }

  private static Row row(Meaning meaning, String phrases, Status.Code... codes) {
    return new Row(
        List.of(codes), phrases.isEmpty() ? List.of() : List.of(phrases.split(", ")), meaning);
  }

  /** Classifies a status that the device itself sent. */
  WriteOutcome outcome(Status status) {
    return status.isOk() ? WriteOutcome.ACCEPTED : meaning(status).outcome(status);
  }

  /** Classifies an error that the device itself sent. */
  Meaning meaning(Status status) {
    String line = DeviceErrors.describe(status);
    for (Map.Entry<Meaning, BoundedPattern> own : sitePatterns.entrySet()) {
      if (own.getValue().find(line)) {
        return own.getKey();
      }
    }
    String words =
        BETWEEN_WORDS
            .matcher(" " + DeviceErrors.description(status).toLowerCase(Locale.ROOT) + " ")
            .replaceAll(" ");
    for (Row row : ROWS) {
      if (row.codes().contains(status.getCode())
          && (row.phrases().isEmpty()
              || row.phrases().stream().anyMatch(phrase -> words.contains(" " + phrase + " ")))) {
        return row.meaning();
      }
    }
    return Meaning.REFUSAL;
  }
}
