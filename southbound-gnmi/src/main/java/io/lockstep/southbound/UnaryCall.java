package io.lockstep.southbound;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ClientStreamTracer;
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
  private volatile boolean trailersArrived;
  private @Nullable A answer;

  private UnaryCall() {}

  /** Never completes exceptionally. */
  static <Q, A> CompletableFuture<Result<A>> start(
      Connection connection, MethodDescriptor<Q, A> method, Q request, Duration timeout) {
    UnaryCall<A> listener = new UnaryCall<>();
    CallOptions options =
        CallOptions.DEFAULT
            .withDeadlineAfter(timeout.toMillis(), TimeUnit.MILLISECONDS)
            .withStreamTracerFactory(listener.new Trailers());
    return listener
        .run(detached(connection, method, options), connection.headers(), request)
        .thenCompose(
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
  public void onClose(Status status, Metadata trailers) {
    // gRPC wraps what a reader of ours threw.
    Status cause = status.getCause() == null ? status : Status.fromThrowable(status.getCause());
    Status told = cause.getCode() == Status.Code.UNKNOWN ? status : cause;
    result.complete(new Result<>(told, answer, trailersArrived));
  }

  private final class Trailers extends ClientStreamTracer.Factory {
    @Override
    public ClientStreamTracer newClientStreamTracer(
        ClientStreamTracer.StreamInfo info, Metadata headers) {
      return new ClientStreamTracer() {
        @Override
        public void inboundTrailers(Metadata trailers) {
          trailersArrived = true;
        }
      };
    }
  }
}
