package io.lockstep.southbound;

import io.grpc.Status;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.southbound.LoginGuard.CallType;
import io.lockstep.southbound.UnaryCall.Result;
import io.lockstep.southbound.WriteOutcome.Kind;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * Sends the individual Sets of one write, and classifies the result of each.
 *
 * @param permitted checked at the last moment before each Set is sent
 * @param onSlow runs when a Set exceeds the set-timeout
 */
record SetCalls(
    DeviceConnection connection, Dialect dialect, BooleanSupplier permitted, Runnable onSlow) {
  /**
   * @param code the device's own status code, if the outcome is a refusal or a transient error
   */
  record Answer(WriteOutcome outcome, Status.Code code) {
    boolean isNotFound() {
      return outcome.kind() == Kind.REFUSED && code == Status.Code.NOT_FOUND;
    }
  }

  static int operations(SetRequest set) {
    return set.getDeleteCount() + set.getReplaceCount() + set.getUpdateCount();
  }

  static boolean hasCommit(SetRequest set) {
    return set.getExtensionList().stream().anyMatch(Extension::hasCommit);
  }

  static boolean isEmpty(SetRequest set) {
    return operations(set) == 0 && !hasCommit(set);
  }

  /** Returns an empty Set with the same prefix and election ID. */
  static SetRequest emptied(SetRequest set) {
    SetRequest.Builder empty = SetRequest.newBuilder();
    if (set.hasPrefix()) {
      empty.setPrefix(set.getPrefix());
    }
    set.getExtensionList().stream().filter(each -> !each.hasCommit()).forEach(empty::addExtension);
    return empty.build();
  }

  CompletableFuture<Answer> send(SetRequest set) {
    SetRequest empty = emptied(set);
    connection
        .guard()
        .checkSetsWith((LoginGuard.Call<SetResponse>) login -> rateLimited(empty, login));
    return connection
        .guard()
        .run(
            dialect,
            isEmpty(set) ? CallType.EMPTY_SET : CallType.SET,
            (LoginHeaders login) -> rateLimited(set, login))
        .thenApply(this::classify);
  }

  private CompletableFuture<Result<SetResponse>> rateLimited(SetRequest set, LoginHeaders login) {
    return connection
        .awaitRateLimit(dialect)
        .handle(
            (ignored, overLimit) ->
                overLimit == null
                    ? call(set, login)
                    : ended(Kind.BUSY, DeviceErrors.description(Status.fromThrowable(overLimit))))
        .thenCompose(sent -> sent);
  }

  /**
   * A device continues a commit when its caller gives up. So the call stays open beyond the
   * set-timeout, and its end signals that the device can be read again.
   */
  private CompletableFuture<Result<SetResponse>> call(SetRequest set, LoginHeaders login) {
    if (connection.isOver()) {
      return ended(Kind.DISCONNECTED, connection.whyOver());
    }
    if (!permitted.getAsBoolean()) {
      return ended(Kind.WITHHELD, "this node may no longer write to the device");
    }
    Duration timeout = dialect.timeouts().set();
    CompletableFuture<Result<SetResponse>> call =
        UnaryCall.start(connection, login, BoundedMethods.SET, set, dialect.timeouts().setCall());
    return connection
        .awaitWithTimeout(timeout, call)
        .thenCompose(
            inTime -> {
              if (inTime) {
                return call;
              }
              onSlow.run();
              if (isEmpty(set)) {
                return call;
              }
              connection.noteLateSet(call);
              return ended(Kind.TIMED_OUT, DeviceErrors.noAnswer("set-timeout", timeout));
            });
  }

  private Answer classify(Result<SetResponse> result) {
    Status status = result.status();
    SetResponse answer = result.answer();
    WriteOutcome verdict = result.verdict();
    if (verdict != null) {
      return new Answer(verdict, status.getCode());
    }
    if (status.isOk() && answer != null && answer.getMessage().getCode() != 0) {
      Status inside =
          Status.fromCodeValue(answer.getMessage().getCode())
              .withDescription(answer.getMessage().getMessage());
      // An error inside a response came after a successful login, so a denial there is about
      // rights.
      ErrorClassifier.Meaning meaning = dialect.answers().meaning(inside);
      meaning =
          meaning == ErrorClassifier.Meaning.BAD_LOGIN ? ErrorClassifier.Meaning.REFUSAL : meaning;
      return new Answer(meaning.outcome(inside), inside.getCode());
    }
    return new Answer(
        result.fromDevice() ? dialect.answers().outcome(status) : unanswered(status),
        status.getCode());
  }

  private WriteOutcome unanswered(Status status) {
    if (status.getCode() == Status.Code.DEADLINE_EXCEEDED && !connection.isOver()) {
      return new WriteOutcome(
          Kind.TIMED_OUT, DeviceErrors.noAnswer("set-timeout", dialect.timeouts().set()));
    }
    // The call broke off. Even if the socket is still open, the state of the device is now unknown.
    String reason = "the connection broke during a Set: " + DeviceErrors.description(status);
    connection.lose(reason);
    return new WriteOutcome(Kind.DISCONNECTED, reason);
  }

  private static CompletableFuture<Result<SetResponse>> ended(Kind kind, String reason) {
    return CompletableFuture.completedFuture(Result.of(new WriteOutcome(kind, reason)));
  }
}
