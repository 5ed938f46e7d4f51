package io.lockstep.southbound;

import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.Status;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.southbound.UnaryCall.Result;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** A ONCE subscription that stands in for a Get, with the same size limits as a Get's response. */
final class OnceSubscription extends ClientCall.Listener<SubscribeResponse> {
  private final CompletableFuture<Result<GetResponse>> result = new CompletableFuture<>();
  private final LoginHeaders login;
  private final TrailerDetector trailers = new TrailerDetector();
  private final ClientCall<SubscribeRequest, SubscribeResponse> call;

  /** Like a Get's response, it has a notification even if nothing matches. */
  private final GetResponse.Builder answer =
      GetResponse.newBuilder().addNotification(Notification.getDefaultInstance());

  private long bytes;
  private long fields;

  private OnceSubscription(DeviceConnection connection, LoginHeaders login, Duration timeout) {
    this.login = login;
    call =
        UnaryCall.detached(
            connection, BoundedMethods.SUBSCRIBE, UnaryCall.options(timeout, trailers));
  }

  /** Never completes exceptionally. */
  static CompletableFuture<Result<GetResponse>> start(
      DeviceConnection connection, LoginHeaders login, GetRequest get, Duration timeout) {
    SubscriptionList.Builder list =
        SubscriptionList.newBuilder()
            .setMode(SubscriptionList.Mode.ONCE)
            .setEncoding(get.getEncoding());
    if (get.hasPrefix()) {
      list.setPrefix(get.getPrefix());
    }
    get.getPathList().forEach(path -> list.addSubscriptionBuilder().setPath(path));
    OnceSubscription once = new OnceSubscription(connection, login, timeout);
    once.call.start(once, login.metadata());
    // Do not half-close: some servers would treat that as the end of the subscription.
    once.call.sendMessage(SubscribeRequest.newBuilder().setSubscribe(list).build());
    once.call.request(1);
    return once.result;
  }

  @Override
  public void onMessage(SubscribeResponse response) {
    bytes += response.getSerializedSize();
    fields += BoundedMethods.fields(response);
    if (bytes > DialectSettings.MAX_MESSAGE_BYTES || fields > BoundedMethods.MAX_FIELDS) {
      String reason =
          "the device's answer passes the limit of %d MiB or %d fields"
              .formatted(DialectSettings.MAX_MESSAGE_BYTES >> 20, BoundedMethods.MAX_FIELDS);
      end(new Result<>(Status.RESOURCE_EXHAUSTED.withDescription(reason), null, false));
    } else if (response.getSyncResponse()) {
      end(new Result<>(Status.OK, answer.build(), true));
    } else if (response.getError().getCode() != 0) {
      end(new Result<>(Status.OK, answer.setError(response.getError()).build(), true));
    } else {
      answer.addNotification(response.getUpdate());
      call.request(1);
    }
  }

  private void end(Result<GetResponse> how) {
    call.cancel("the read is over", null);
    result.complete(how);
  }

  @Override
  public void onClose(Status status, Metadata metadata) {
    Status told =
        status.isOk()
            ? Status.DATA_LOSS.withDescription("the subscription ended without a sync_response")
            : login.withoutPassword(UnaryCall.unwrapped(status));
    result.complete(new Result<>(told, null, trailers.arrived()));
  }
}
