package io.lockstep.southbound;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.southbound.UnaryCall.Result;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A Subscribe that is forwarded to a device. Requests are queued until the connection is
 * established.
 */
final class RelayedSubscription implements StreamObserver<SubscribeRequest> {
  private static final int MAX_WAITING = 64;

  private record Open(ClientCall<SubscribeRequest, SubscribeResponse> call, Dialect dialect) {}

  private final StreamObserver<SubscribeResponse> responses;
  private volatile String target = "";

  // Guarded by this.
  private final List<SubscribeRequest> waiting = new ArrayList<>();
  private @Nullable Open open;
  private boolean completed;
  private boolean cancelled;

  RelayedSubscription(StreamObserver<SubscribeResponse> responses) {
    this.responses = responses;
  }

  void start(DeviceConnection connection) {
    connection
        .ready()
        .thenCompose(
            dialect ->
                connection
                    .guard()
                    .run(
                        dialect,
                        LoginGuard.CallType.READ,
                        (LoginHeaders login) ->
                            connection.rateLimited(
                                dialect, () -> begin(connection, dialect, login))))
        .thenAccept(
            opening -> {
              if (!opening.status().isOk()) {
                responses.onError(DeviceErrors.failure(opening.status()));
              }
            })
        .exceptionally(
            failure -> {
              responses.onError(Status.fromThrowable(failure).asRuntimeException());
              return null;
            });
  }

  /** Completes with the device's first response, or with the error that it gives instead. */
  private synchronized CompletableFuture<Result<SubscribeResponse>> begin(
      DeviceConnection connection, Dialect dialect, LoginHeaders login) {
    if (cancelled) {
      throw Status.CANCELLED.withDescription("the subscriber left").asRuntimeException();
    }
    TrailerDetector trailers = new TrailerDetector();
    var call =
        UnaryCall.detached(
            connection,
            BoundedMethods.SUBSCRIBE,
            CallOptions.DEFAULT.withStreamTracerFactory(trailers));
    Listener listener = new Listener(call, login, trailers);
    call.start(listener, login.metadata());
    call.request(1);
    Open begun = new Open(call, dialect);
    open = begun;
    waiting.forEach(request -> send(begun, request));
    waiting.clear();
    if (completed) {
      call.halfClose();
    }
    return listener.opening;
  }

  @Override
  public synchronized void onNext(SubscribeRequest request) {
    if (request.hasSubscribe()) {
      target = request.getSubscribe().getPrefix().getTarget();
    }
    if (cancelled || completed) {
      return;
    }
    if (open != null) {
      send(open, request);
    } else if (waiting.size() < MAX_WAITING) {
      waiting.add(request);
    } else {
      cancelled = true;
    }
  }

  @Override
  public synchronized void onError(Throwable cause) {
    if (open != null && !cancelled) {
      open.call().cancel("the subscriber left", null);
    }
    cancelled = true;
  }

  @Override
  public synchronized void onCompleted() {
    if (open != null && !cancelled && !completed) {
      open.call().halfClose();
    }
    completed = true;
  }

  private static void send(Open to, SubscribeRequest request) {
    to.call()
        .sendMessage(
            request.hasSubscribe()
                ? request.toBuilder()
                    .setSubscribe(DevicePaths.translate(to.dialect(), request.getSubscribe()))
                    .build()
                : request);
  }

  private final class Listener extends ClientCall.Listener<SubscribeResponse> {
    private final ClientCall<SubscribeRequest, SubscribeResponse> call;
    private final LoginHeaders login;
    private final TrailerDetector trailers;
    private final CompletableFuture<Result<SubscribeResponse>> opening = new CompletableFuture<>();

    Listener(
        ClientCall<SubscribeRequest, SubscribeResponse> call,
        LoginHeaders login,
        TrailerDetector trailers) {
      this.call = call;
      this.login = login;
      this.trailers = trailers;
    }

    @Override
    public void onMessage(SubscribeResponse response) {
      opening.complete(new Result<>(Status.OK, null, true));
      responses.onNext(
          response.hasUpdate()
              ? response.toBuilder()
                  .setUpdate(DevicePaths.forTarget(target, response.getUpdate()))
                  .build()
              : response);
      call.request(1);
    }

    @Override
    public void onClose(Status status, Metadata metadata) {
      Status told = login.withoutPassword(status);
      boolean atOpening = opening.complete(new Result<>(told, null, trailers.arrived()));
      if (status.isOk()) {
        responses.onCompleted();
      } else if (!atOpening) {
        responses.onError(DeviceErrors.failure(told));
      }
    }
  }
}
