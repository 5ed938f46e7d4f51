package io.lockstep.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.sim.SimulatorServiceGrpc;
import io.lockstep.model.gnmi.GnmiText;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;

/** A plain gNMI client of one port. */
final class Client implements AutoCloseable {
  private final ManagedChannel channel;

  Client(String address) {
    channel = NettyChannelBuilder.forTarget(address).usePlaintext().build();
  }

  gNMIGrpc.gNMIBlockingStub gnmi() {
    return gNMIGrpc.newBlockingStub(channel);
  }

  SimulatorServiceGrpc.SimulatorServiceBlockingStub control() {
    return SimulatorServiceGrpc.newBlockingStub(channel);
  }

  /** Sends a Set, and returns its status. */
  Status.Code set(SetRequest.Builder set) {
    return codeOf(() -> gnmi().set(set.build()));
  }

  Status.Code set(String... lines) {
    return set(GnmiText.set(lines));
  }

  Future<SetResponse> begin(String... lines) {
    return gNMIGrpc.newFutureStub(channel).set(GnmiText.set(lines).build());
  }

  List<String> get(GetRequest.Builder get) {
    return GnmiText.lines(gnmi().get(get.build()));
  }

  static Status.Code codeOf(Runnable call) {
    try {
      call.run();
      return Status.Code.OK;
    } catch (StatusRuntimeException e) {
      return e.getStatus().getCode();
    }
  }

  Stream subscribe(SubscriptionList.Builder list) {
    Stream stream = new Stream();
    stream.send(SubscribeRequest.newBuilder().setSubscribe(list).build());
    return stream;
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }

  /** A Subscribe call, as lines: updates and deletes, "sync", and at the end the status code. */
  final class Stream implements StreamObserver<SubscribeResponse> {
    private final BlockingQueue<String> lines = new LinkedBlockingQueue<>();
    private final StreamObserver<SubscribeRequest> requests =
        gNMIGrpc.newStub(channel).subscribe(this);

    void send(SubscribeRequest request) {
      requests.onNext(request);
    }

    void finish() {
      requests.onCompleted();
    }

    void expect(String... expected) throws InterruptedException {
      for (String line : expected) {
        assertThat(lines.take()).isEqualTo(line);
      }
    }

    @Override
    public void onNext(SubscribeResponse response) {
      lines.addAll(response.hasUpdate() ? GnmiText.lines(response.getUpdate()) : List.of("sync"));
    }

    @Override
    public void onError(Throwable cause) {
      lines.add(Status.fromThrowable(cause).getCode().name());
    }

    @Override
    public void onCompleted() {
      lines.add("OK");
    }
  }
}
