package io.lockstep.controller.peer;

import io.grpc.Context;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A unary call's answer as a future. */
public final class UnaryFuture<T> implements StreamObserver<T> {
  private final CompletableFuture<T> future = new CompletableFuture<>();

  private UnaryFuture() {}

  /**
   * Makes the call in the root context, so that it inherits no client's cancellation or deadline.
   */
  public static <T> CompletableFuture<T> of(Consumer<StreamObserver<T>> call) {
    UnaryFuture<T> answer = new UnaryFuture<>();
    Context.ROOT.run(() -> call.accept(answer));
    return answer.future;
  }

  @Override
  public void onNext(T value) {
    future.complete(value);
  }

  @Override
  public void onError(Throwable cause) {
    future.completeExceptionally(cause);
  }

  @Override
  public void onCompleted() {}
}
