package io.lockstep.southbound;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One request and its response. It distinguishes a status that the device sent from a status that
 * gRPC generated locally.
 */
final class UnaryCall<A> extends ClientCall.Listener<A> {
  /**
   * @param fromDevice whether the device ended the call itself
   * @param verdict the outcome, if more is known about it than the status says
   */
  record Result<A>(
      Status status, @Nullable A answer, boolean fromDevice, @Nullable WriteOutcome verdict) {
    Result(Status status, @Nullable A answer, boolean fromDevice) {
      this(status, answer, fromDevice, null);
    }

    /** The result of a call that was not sent, or not waited for. */
    static <A> Result<A> of(WriteOutcome verdict) {
      return new Result<A>(Status.UNAVAILABLE.withDescription(verdict.reason()), null, false)
          .with(verdict);
    }

    Result<A> with(WriteOutcome known) {
      Status told =
          known.kind() == WriteOutcome.Kind.DENIED
              ? Status.UNAUTHENTICATED.withDescription(known.reason())
              : status;
      return new Result<>(told, answer, fromDevice, known);
    }
  }

  private final CompletableFuture<Result<A>> result = new CompletableFuture<>();
  private final TrailerDetector trailers = new TrailerDetector();
  private final LoginHeaders login;
  private @Nullable A answer;

  private UnaryCall(LoginHeaders login) {
    this.login = login;
  }

  /** Never completes exceptionally. */
  static <Q, A> CompletableFuture<Result<A>> start(
      DeviceConnection connection,
      LoginHeaders login,
      MethodDescriptor<Q, A> method,
      Q request,
      Duration timeout) {
    UnaryCall<A> listener = new UnaryCall<>(login);
    return listener.run(detached(connection, method, options(timeout, listener.trailers)), request);
  }

  static CallOptions options(Duration timeout, TrailerDetector trailers) {
    return CallOptions.DEFAULT
        .withDeadlineAfter(timeout.toMillis(), TimeUnit.MILLISECONDS)
        .withStreamTracerFactory(trailers);
  }

  static <Q, A> CompletableFuture<Result<A>> start(ClientCall<Q, A> call, Q request) {
    return new UnaryCall<A>(LoginHeaders.NONE).run(call, request);
  }

  /**
   * Creates a call outside this thread's gRPC context, so that the end of a server call cannot
   * cancel it.
   */
  static <Q, A> ClientCall<Q, A> detached(
      DeviceConnection connection, MethodDescriptor<Q, A> method, CallOptions options) {
    Context outer = Context.ROOT.attach();
    try {
      return connection.newCall(method, options);
    } finally {
      Context.ROOT.detach(outer);
    }
  }

  private <Q> CompletableFuture<Result<A>> run(ClientCall<Q, A> call, Q request) {
    call.start(this, login.metadata());
    // Request only one message, so that flow control holds back a device that sends more.
    call.request(1);
    call.sendMessage(request);
    call.halfClose();
    return result;
  }

  @Override
  public void onMessage(A message) {
    answer = message;
  }

  @Override
  public void onClose(Status status, Metadata metadata) {
    result.complete(
        new Result<>(login.withoutPassword(unwrapped(status)), answer, trailers.arrived()));
  }

  /** Returns the status that one of our response parsers threw, which gRPC wraps in its own. */
  static Status unwrapped(Status status) {
    Status cause = status.getCause() == null ? status : Status.fromThrowable(status.getCause());
    return cause.getCode() == Status.Code.UNKNOWN ? status : cause;
  }
}
