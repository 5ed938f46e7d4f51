package io.lockstep.model.gnmi.subscribe;

import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.Poll;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.gnmi.Subscription;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.model.gnmi.GnmiStatuses;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The subscriptions to devices that are relayed to one subscriber. Devices do not wait for the
 * subscriber, so their responses are queued, up to a limit. The queue is thread-safe; all else is
 * used only by the subscriber's send task.
 */
final class DeviceRelays {
  /** How far a subscriber may fall behind its devices. */
  static final int MAX_WAITING_BYTES = 16 << 20;

  private static final int BYTES_TO_QUEUE = 64;
  private static final SubscribeRequest POLL =
      SubscribeRequest.newBuilder().setPoll(Poll.getDefaultInstance()).build();

  private final Subscriber subscriber;
  private final SubscriptionList.Mode mode;
  private final List<StreamObserver<SubscribeRequest>> calls = new ArrayList<>();
  private final Queue<SubscribeResponse> waiting = new ConcurrentLinkedQueue<>();
  private final AtomicLong waitingBytes = new AtomicLong();
  private int pendingSyncs;

  DeviceRelays(Subscriber subscriber, SubscriptionList.Mode mode) {
    this.subscriber = subscriber;
    this.mode = mode;
  }

  void open(
      SubscriptionServer.Relay relay,
      String target,
      SubscribeRequest whole,
      List<Subscription> paths) {
    SubscribeRequest.Builder request = whole.toBuilder();
    request.getSubscribeBuilder().clearSubscription().addAllSubscription(paths);
    request.getSubscribeBuilder().getPrefixBuilder().setTarget(target);
    StreamObserver<SubscribeRequest> call = relay.open(target, new DeviceObserver(target));
    calls.add(call);
    pendingSyncs++;
    call.onNext(request.build());
  }

  void poll() {
    pendingSyncs = calls.size();
    calls.forEach(call -> call.onNext(POLL));
  }

  @Nullable SubscribeResponse take() {
    SubscribeResponse answer = waiting.poll();
    if (answer != null) {
      waitingBytes.addAndGet(-weight(answer));
      pendingSyncs -= answer.getSyncResponse() ? 1 : 0;
    }
    return answer;
  }

  boolean areSynchronized() {
    return pendingSyncs <= 0;
  }

  void cancel() {
    calls.forEach(call -> call.onError(Status.CANCELLED.asRuntimeException()));
    waiting.clear();
  }

  private static int weight(SubscribeResponse answer) {
    return answer.getSerializedSize() + BYTES_TO_QUEUE;
  }

  private final class DeviceObserver implements StreamObserver<SubscribeResponse> {
    private final String target;
    private boolean synced;

    DeviceObserver(String target) {
      this.target = target;
    }

    @Override
    public void onNext(SubscribeResponse answer) {
      synced |= answer.getSyncResponse();
      if (answer.hasError()) {
        fail(Status.fromCodeValue(answer.getError().getCode()), answer.getError().getMessage());
      } else if (waitingBytes.getAndAdd(weight(answer)) > MAX_WAITING_BYTES) {
        fail(
            Status.RESOURCE_EXHAUSTED,
            "the subscriber fell %d MiB behind the device, and was cut off"
                .formatted(MAX_WAITING_BYTES >> 20));
      } else {
        waiting.add(answer);
        subscriber.wake();
      }
    }

    @Override
    public void onError(Throwable cause) {
      Status status = Status.fromThrowable(cause);
      fail(status, Objects.toString(status.getDescription(), "the device's call failed"));
    }

    @Override
    public void onCompleted() {
      if (mode != SubscriptionList.Mode.ONCE || !synced) {
        fail(Status.UNAVAILABLE, "the device ended the subscription");
      }
    }

    private void fail(Status status, String reason) {
      subscriber.fail(
          (status.isOk() ? Status.UNKNOWN : status)
              .withDescription(GnmiStatuses.bounded(target + ": " + reason)));
    }
  }
}
