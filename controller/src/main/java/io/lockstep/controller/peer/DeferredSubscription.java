package io.lockstep.controller.peer;

import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.controller.master.Master;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A Subscribe call to a device, which buffers requests until its session is available. */
final class DeferredSubscription implements StreamObserver<SubscribeRequest> {
  private final CompletableFuture<Void> over = new CompletableFuture<>();

  /** Each request is chained onto this future, so that the requests reach the device in order. */
  private CompletableFuture<StreamObserver<SubscribeRequest>> call = new CompletableFuture<>();

  DeferredSubscription(
      Master master, TargetSpec target, StreamObserver<SubscribeResponse> answers) {
    CompletableFuture<StreamObserver<SubscribeRequest>> opened = call;
    StreamObserver<SubscribeResponse> watched =
        new StreamObserver<>() {
          @Override
          public void onNext(SubscribeResponse answer) {
            answers.onNext(answer);
          }

          @Override
          public void onError(Throwable cause) {
            answers.onError(cause);
            over.complete(null);
          }

          @Override
          public void onCompleted() {
            answers.onCompleted();
            over.complete(null);
          }
        };
    master.withSession(
        target,
        session -> {
          opened.complete(session.subscribe(watched));
          return over;
        });
  }

  @Override
  public void onNext(SubscribeRequest request) {
    then(device -> device.onNext(request));
  }

  @Override
  public void onError(Throwable cause) {
    then(
        device -> {
          device.onError(cause);
          over.complete(null);
        });
  }

  @Override
  public void onCompleted() {
    then(StreamObserver::onCompleted);
  }

  private synchronized void then(Consumer<StreamObserver<SubscribeRequest>> step) {
    call =
        call.thenApply(
            device -> {
              step.accept(device);
              return device;
            });
  }
}
