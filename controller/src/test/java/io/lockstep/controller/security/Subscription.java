package io.lockstep.controller.security;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.controller.Api;
import io.lockstep.controller.LocalCluster;
import io.lockstep.model.gnmi.GnmiText;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** A gNMI subscription to one path, whose answers a test takes as lines. */
final class Subscription implements StreamObserver<SubscribeResponse> {
  private final BlockingQueue<String> lines = new LinkedBlockingQueue<>();

  Subscription(Api api, SubscriptionList.Mode mode, String target, String path) {
    SubscriptionList.Builder list =
        SubscriptionList.newBuilder()
            .setMode(mode)
            .setEncoding(Encoding.JSON_IETF)
            .setPrefix(Path.newBuilder().setTarget(target));
    list.addSubscriptionBuilder().setPath(Api.path(path));
    gNMIGrpc
        .newStub(api.channel())
        .subscribe(this)
        .onNext(SubscribeRequest.newBuilder().setSubscribe(list).build());
  }

  /**
   * The lines up to and including the first that contains the text. If the stream ends first, the
   * last line is its status code.
   */
  String until(String text) throws InterruptedException {
    StringBuilder seen = new StringBuilder();
    while (true) {
      String line = lines.poll(LocalCluster.PATIENCE.toSeconds(), TimeUnit.SECONDS);
      assertThat(line).as("a line after: " + seen).isNotNull();
      seen.append(line).append('\n');
      if (line.contains(text) || line.startsWith("end ")) {
        return seen.toString();
      }
    }
  }

  @Override
  public void onNext(SubscribeResponse answer) {
    lines.addAll(answer.getSyncResponse() ? List.of("sync") : GnmiText.lines(answer.getUpdate()));
  }

  @Override
  public void onError(Throwable cause) {
    lines.add("end " + Status.fromThrowable(cause).getCode());
  }

  @Override
  public void onCompleted() {
    lines.add("end OK");
  }
}
