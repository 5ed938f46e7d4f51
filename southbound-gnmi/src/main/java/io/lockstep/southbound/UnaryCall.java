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

/** One request and its answer, telling a status that the device sent from one that gRPC made up. */
final class UnaryCall<A> extends ClientCall.Listener<A> {
  /**
   * @param fromDevice whether the device ended the call itself
   */
  record Result<A>(Status status, @Nullable A answer, boolean fromDevice) {}

  private final CompletableFuture<Result<A>> result = new CompletableFuture<>();
  private final Trailers trailers = new Trailers();
  private @Nullable A answer;

  private UnaryCall() {}

  /** Never completes exceptionally. */
  static <Q, A> CompletableFuture<Result<A>> start(
      Connection connection, MethodDescriptor<Q, A> method, Q request, Duration timeout) {
    UnaryCall<A> listener = new UnaryCall<>();
    ClientCall<Q, A> call = detached(connection, method, options(timeout, listener.trailers));
    return withFreshPassword(connection, listener.run(call, connection.headers(), request));
  }

  static CallOptions options(Duration timeout, Trailers trailers) {
    return CallOptions.DEFAULT
        .withDeadlineAfter(timeout.toMillis(), TimeUnit.MILLISECONDS)
        .withStreamTracerFactory(trailers);
  }

  /** After a denial, completes only once the password has been read again. */
  static <A> CompletableFuture<Result<A>> withFreshPassword(
      Connection connection, CompletableFuture<Result<A>> call) {
    return call.thenCompose(
        result ->
            Verdicts.isDenial(result.status())
                ? connection.rereadPassword().handle((done, failure) -> result)
                : CompletableFuture.completedFuture(result));
  }

  static <Q, A> CompletableFuture<Result<A>> start(ClientCall<Q, A> call, Q request) {
    return new UnaryCall<A>().run(call, new Metadata(), request);
  }

  /** A call that the end of whatever server call this thread is in does not cancel. */
  static <Q, A> ClientCall<Q, A> detached(
      Connection connection, MethodDescriptor<Q, A> method, CallOptions options) {
    Context outer = Context.ROOT.attach();
    try {
      return connection.newCall(method, options);
    } finally {
      Context.ROOT.detach(outer);
    }
  }

  private <Q> CompletableFuture<Result<A>> run(ClientCall<Q, A> call, Metadata headers, Q request) {
    call.start(this, headers);
    // Only one, so that flow control holds back a device that sends more.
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
    result.complete(new Result<>(unwrapped(status), answer, trailers.arrived()));
  }

  /** gRPC wraps what a reader of ours threw. */
  static Status unwrapped(Status status) {
    Status cause = status.getCause() == null ? status : Status.fromThrowable(status.getCause());
    return cause.getCode() == Status.Code.UNKNOWN ? status : cause;
  }
}
