package io.lockstep.model.gnmi;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.Poll;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.model.BadInput;
import io.lockstep.model.Lab;
import io.lockstep.model.gnmi.get.VisibleTree;
import io.lockstep.model.gnmi.subscribe.Subscriber;
import io.lockstep.model.gnmi.subscribe.SubscriptionServer;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.tree.Node.Branch;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A subscriber that reads nothing is cut off before it costs more than its limits. */
class SlowSubscriberTest implements SubscriptionServer.Source {
  private static final Duration FOR_EVER = Duration.ofDays(1);

  private final ScheduledExecutorService executor = Executors.newSingleThreadScheduledExecutor();
  private final Stalled<SubscribeResponse> subscriber = new Stalled<>();
  private final Stalled<SubscribeRequest> device = new Stalled<>();
  private final CompletableFuture<StreamObserver<SubscribeResponse>> fromDevice =
      new CompletableFuture<>();

  @AfterEach
  void stop() {
    executor.shutdownNow();
  }

  @Test
  void afterItsTime() throws Exception {
    subscribe(SubscriptionList.Mode.STREAM, "/system", Duration.ofMillis(1));

    assertCutOff("read nothing for 1 ms");
  }

  @Test
  void whenItKeepsPolling() throws Exception {
    var requests = subscribe(SubscriptionList.Mode.POLL, "/system", FOR_EVER);

    for (int i = 0; i <= Subscriber.MAX_WAITING_REQUESTS; i++) {
      requests.onNext(SubscribeRequest.newBuilder().setPoll(Poll.getDefaultInstance()).build());
    }

    assertCutOff("limit of 1000 unanswered polls");
  }

  @Test
  void whenItsDeviceRunsAhead() throws Exception {
    subscribe(SubscriptionList.Mode.STREAM, "/system/uptime", FOR_EVER);
    Path.Builder mebibyte = Path.newBuilder().setTarget("x".repeat(1 << 20));
    SubscribeResponse answer =
        SubscribeResponse.newBuilder()
            .setUpdate(Notification.newBuilder().setPrefix(mebibyte))
            .build();

    for (int i = 0; i < 18; i++) {
      fromDevice.get(1, MINUTES).onNext(answer);
    }

    assertCutOff("fell 16 MiB behind the device");
    assertThat(device.end.get(1, MINUTES).getCode()).isEqualTo(Status.Code.CANCELLED);
  }

  private StreamObserver<SubscribeRequest> subscribe(
      SubscriptionList.Mode mode, String path, Duration patience) throws BadInput {
    SubscribeRequest.Builder request = SubscribeRequest.newBuilder();
    request.getSubscribeBuilder().setMode(mode).getPrefixBuilder().setTarget("a");
    request.getSubscribeBuilder().addSubscriptionBuilder().setPath(TextPaths.parse(path));
    var requests = new SubscriptionServer(executor, patience).serve(this, subscriber);
    requests.onNext(request.build());
    return requests;
  }

  private void assertCutOff(String words) throws Exception {
    Status status = subscriber.end.get(1, MINUTES);
    assertThat(status.getCode()).isEqualTo(Status.Code.RESOURCE_EXHAUSTED);
    assertThat(status.getDescription()).contains(words);
  }

  @Override
  public VisibleTree snapshot(String target) {
    return new VisibleTree(Lab.schema(), Branch.EMPTY);
  }

  @Override
  public Runnable watch(String target, Runnable changed) {
    return () -> {};
  }

  @Override
  public SubscriptionServer.Relay relay() {
    return (target, answers) -> {
      fromDevice.complete(answers);
      return device;
    };
  }

  /** One end of a call, which is never ready for more. */
  private static final class Stalled<T> extends ServerCallStreamObserver<T> {
    final CompletableFuture<Status> end = new CompletableFuture<>();

    @Override
    public boolean isReady() {
      return false;
    }

    @Override
    public boolean isCancelled() {
      return false;
    }

    @Override
    public void onError(Throwable cause) {
      end.complete(Status.fromThrowable(cause));
    }

    @Override
    public void onCompleted() {
      end.complete(Status.OK);
    }

    @Override
    public void onNext(T message) {}

    @Override
    public void setOnCancelHandler(Runnable handler) {}

    @Override
    public void setOnReadyHandler(Runnable handler) {}

    @Override
    public void setCompression(String name) {}

    @Override
    public void setMessageCompression(boolean on) {}

    @Override
    public void disableAutoInboundFlowControl() {}

    @Override
    public void request(int count) {}
  }
}
