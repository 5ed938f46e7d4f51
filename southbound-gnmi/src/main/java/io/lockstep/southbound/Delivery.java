package io.lockstep.southbound;

import io.grpc.Status;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.gnmi.ext.CommitRequest;
import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.model.BadInput;
import io.lockstep.southbound.Outcome.Kind;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/** Takes the parts of one write to a device, each after the one before was accepted. */
final class Delivery {
  private final Connection connection;
  private final Dialect dialect;
  private final List<SetRequest> parts;
  private final BooleanSupplier permitted;

  private Delivery(
      Connection connection, Dialect dialect, List<SetRequest> parts, BooleanSupplier permitted) {
    this.connection = connection;
    this.dialect = dialect;
    this.parts = parts;
    this.permitted = permitted;
  }

  static CompletableFuture<Outcome> start(
      Connection connection, Dialect dialect, Write write, BooleanSupplier permitted) {
    try {
      return new Delivery(connection, dialect, SetEncoder.encode(dialect, write), permitted)
          .from(0);
    } catch (BadInput e) {
      return done(Kind.REFUSED, "not sent: " + Verdicts.clip(String.join("; ", e.reasons())));
    }
  }

  private CompletableFuture<Outcome> from(int part) {
    return sendInTurn(parts.get(part))
        .thenCompose(
            outcome ->
                outcome.kind() == Kind.ACCEPTED && part + 1 < parts.size()
                    ? from(part + 1)
                    : CompletableFuture.completedFuture(ofWhole(outcome, part)));
  }

  private CompletableFuture<Outcome> sendInTurn(SetRequest set) {
    return connection
        .turn(dialect)
        .handle(
            (ignored, crowded) ->
                crowded == null
                    ? send(set)
                    : done(Kind.BUSY, Verdicts.words(Status.fromThrowable(crowded))))
        .thenCompose(sent -> sent);
  }

  private CompletableFuture<Outcome> send(SetRequest set) {
    if (connection.isOver()) {
      return done(Kind.DISCONNECTED, connection.whyOver());
    }
    if (!permitted.getAsBoolean()) {
      return done(Kind.WITHHELD, "this node may no longer write to the device");
    }
    return UnaryCall.start(connection, Answers.SET, set, dialect.timeouts().set())
        .thenCompose(
            result -> {
              Outcome outcome = judge(result);
              // Some devices refuse an empty Set, though they are as it would leave them.
              if (outcome.kind() == Kind.REFUSED && asksNothing(set)) {
                return CompletableFuture.completedFuture(Outcome.ACCEPTED);
              }
              return result.status().getCode() == Status.Code.FAILED_PRECONDITION
                  ? unlessRepeated(set, outcome)
                  : CompletableFuture.completedFuture(outcome);
            });
  }

  private static boolean asksNothing(SetRequest set) {
    return set.getDeleteCount() + set.getReplaceCount() + set.getUpdateCount() == 0
        && set.getExtensionList().stream().noneMatch(Extension::hasCommit);
  }

  /**
   * A device refuses a confirmed commit while one is open, even if that is this very one, whose
   * answer was lost. Only then will it restart the timer under the same id.
   */
  private CompletableFuture<Outcome> unlessRepeated(SetRequest set, Outcome refusal) {
    SetRequest.Builder renewal = set.toBuilder().clearDelete().clearReplace().clearUpdate();
    for (Extension.Builder extension : renewal.getExtensionBuilderList()) {
      CommitRequest commit = extension.getCommit().getCommit();
      if (commit.hasRollbackDuration()) {
        extension
            .getCommitBuilder()
            .getSetRollbackDurationBuilder()
            .setRollbackDuration(commit.getRollbackDuration());
        return sendInTurn(renewal.build())
            .thenApply(outcome -> outcome.kind() == Kind.REFUSED ? refusal : outcome);
      }
    }
    return CompletableFuture.completedFuture(refusal);
  }

  private Outcome judge(UnaryCall.Result<SetResponse> result) {
    Status status = result.status();
    SetResponse answer = result.answer();
    if (status.isOk() && answer != null && answer.getMessage().getCode() != 0) {
      return Verdicts.of(
          Status.fromCodeValue(answer.getMessage().getCode())
              .withDescription(answer.getMessage().getMessage()));
    }
    if (result.fromDevice()) {
      return Verdicts.of(status);
    }
    Status.Code code = status.getCode();
    if (code == Status.Code.DEADLINE_EXCEEDED && !connection.isOver()) {
      return new Outcome(
          Kind.TIMED_OUT, "no answer within " + dialect.timeouts().set().toMillis() + " ms");
    }
    // The call broke off. Even if the socket has not, nothing is known of what is behind it now.
    String reason = "the connection broke during a Set: " + Verdicts.words(status);
    connection.lose(reason);
    return new Outcome(Kind.DISCONNECTED, reason);
  }

  /** Busy and denied promise that nothing was applied, which is untrue after the first part. */
  private Outcome ofWhole(Outcome outcome, int part) {
    if (parts.size() == 1 || outcome.kind() == Kind.ACCEPTED) {
      return outcome;
    }
    boolean halfDone = part > 0 && (outcome.kind() == Kind.BUSY || outcome.kind() == Kind.DENIED);
    return new Outcome(
        halfDone ? Kind.TIMED_OUT : outcome.kind(),
        "part %d of %d: %s".formatted(part + 1, parts.size(), outcome.reason()));
  }

  private static CompletableFuture<Outcome> done(Kind kind, String reason) {
    return CompletableFuture.completedFuture(new Outcome(kind, reason));
  }
}
