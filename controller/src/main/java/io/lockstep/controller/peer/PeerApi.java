package io.lockstep.controller.peer;

import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.log.DecideRequest;
import io.lockstep.api.log.DecideResponse;
import io.lockstep.api.log.DeviceReading;
import io.lockstep.api.log.Lease;
import io.lockstep.api.log.MemberChange;
import io.lockstep.api.log.Members;
import io.lockstep.api.log.PeerServiceGrpc;
import io.lockstep.api.log.PingRequest;
import io.lockstep.api.log.Progress;
import io.lockstep.api.log.ProgressRequest;
import io.lockstep.api.log.ReadDeviceRequest;
import io.lockstep.api.log.ReadStateRequest;
import io.lockstep.api.log.RelayedGet;
import io.lockstep.api.log.RelayedSubscribe;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredCluster;
import io.lockstep.api.log.StoredMember;
import io.lockstep.api.log.StoredReading;
import io.lockstep.controller.cluster.ConsistentReads;
import io.lockstep.controller.cluster.LeaderRpc;
import io.lockstep.controller.cluster.Replica;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.ReadingCodec;
import io.lockstep.model.tree.Node;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The server side of the peer service. Its handlers run on the network thread, and never block. */
public final class PeerApi extends PeerServiceGrpc.PeerServiceImplBase {
  /** The most bytes that are buffered for a node that reads a relayed subscription too slowly. */
  private static final int MAX_UNREAD_BYTES = 16 << 20;

  private final LeaderRpc leader;
  private final Membership membership;
  private final ConsistentReads reads;
  private final DeviceReader devices;
  private final Replica replica;
  private final Executor workers;

  public PeerApi(
      LeaderRpc leader,
      Membership membership,
      ConsistentReads reads,
      DeviceReader devices,
      Replica replica,
      Executor workers) {
    this.leader = leader;
    this.membership = membership;
    this.reads = reads;
    this.devices = devices;
    this.replica = replica;
    this.workers = workers;
  }

  @Override
  public void decide(DecideRequest request, StreamObserver<DecideResponse> out) {
    List<CompletableFuture<Result>> results =
        request.getCommandsList().stream().map(leader::decide).toList();
    answer(
        out,
        CompletableFuture.allOf(results.toArray(new CompletableFuture<?>[0]))
            .thenApply(
                done ->
                    DecideResponse.newBuilder()
                        .addAllResults(results.stream().map(CompletableFuture::join).toList())
                        .build()));
  }

  @Override
  public void heartbeat(StoredMember member, StreamObserver<Lease> out) {
    answer(out, leader.heartbeat(member));
  }

  @Override
  public void getProgress(ProgressRequest request, StreamObserver<Progress> out) {
    answer(out, leader.progress());
  }

  @Override
  public void changeMembers(MemberChange change, StreamObserver<Members> out) {
    answer(
        out,
        CompletableFuture.completedFuture(change).thenComposeAsync(membership::carryOut, workers));
  }

  @Override
  public void ping(PingRequest request, StreamObserver<StoredCluster> out) {
    answer(out, CompletableFuture.completedFuture(replica.state().cluster()));
  }

  @Override
  public void readDevice(ReadDeviceRequest request, StreamObserver<DeviceReading> out) {
    answer(
        out,
        reads
            .latest()
            .thenComposeAsync(
                state -> devices.readHere(state, target(state, request.getTarget())), workers)
            .thenApplyAsync(
                reading ->
                    DeviceReading.newBuilder()
                        .setConfigOperations(
                            OperationWriter.write(new Config(reading.root(), PathSet.EMPTY)))
                        .setGaps(
                            ReadingCodec.write(
                                new Reading(
                                    Node.Branch.EMPTY, reading.paths(), reading.gaps(), List.of())))
                        .addAllSkipped(reading.skipped())
                        .build(),
                workers));
  }

  @Override
  public void readState(ReadStateRequest request, StreamObserver<StoredReading> out) {
    answer(
        out,
        reads
            .latest()
            .thenComposeAsync(
                state ->
                    devices.readStateHere(
                        state,
                        target(state, request.getTarget()),
                        OperationReader.readPaths(request.getPaths())),
                workers)
            .thenApplyAsync(ReadingCodec::write, workers));
  }

  @Override
  public void relayGet(RelayedGet request, StreamObserver<GetResponse> out) {
    answer(
        out,
        reads
            .latest()
            .thenCompose(
                state ->
                    devices.getHere(target(state, request.getTarget()), request.getRequest())));
  }

  @Override
  public StreamObserver<RelayedSubscribe> relaySubscribe(StreamObserver<SubscribeResponse> out) {
    return new Relay((ServerCallStreamObserver<SubscribeResponse>) out);
  }

  private static Target target(State state, String name) {
    try {
      return Lookup.target(state, name);
    } catch (Refused e) {
      throw Status.NOT_FOUND.withDescription(e.getMessage()).asRuntimeException();
    }
  }

  private static <T> void answer(StreamObserver<T> out, CompletableFuture<T> future) {
    future.whenComplete(
        (value, failure) -> {
          if (failure == null) {
            out.onNext(value);
            out.onCompleted();
            return;
          }
          Status status = Status.fromThrowable(failure);
          boolean plain =
              status.getCode() == Status.Code.UNKNOWN && status.getDescription() == null;
          out.onError(
              (plain ? Status.UNAVAILABLE.withDescription(failure.getMessage()) : status)
                  .asException());
        });
  }

  /** Relays another node's subscription to a device. */
  private final class Relay implements StreamObserver<RelayedSubscribe> {
    private final ServerCallStreamObserver<SubscribeResponse> out;
    private volatile @Nullable StreamObserver<SubscribeRequest> device;

    Relay(ServerCallStreamObserver<SubscribeResponse> out) {
      this.out = out;
      out.setOnCancelHandler(() -> onError(Status.CANCELLED.asException()));
    }

    @Override
    public void onNext(RelayedSubscribe message) {
      StreamObserver<SubscribeRequest> call = device;
      if (call == null) {
        call = devices.subscribeHere(target(replica.state(), message.getTarget()), new Answers());
        device = call;
      }
      call.onNext(message.getRequest());
    }

    @Override
    public void onError(Throwable cause) {
      StreamObserver<SubscribeRequest> call = device;
      device = null;
      if (call != null) {
        call.onError(cause);
      }
    }

    @Override
    public void onCompleted() {
      StreamObserver<SubscribeRequest> call = device;
      if (call == null) {
        out.onCompleted();
      } else {
        call.onCompleted();
      }
    }

    private final class Answers implements StreamObserver<SubscribeResponse> {
      private long unread;

      @Override
      public void onNext(SubscribeResponse answer) {
        unread = out.isReady() ? 0 : unread + answer.getSerializedSize();
        if (unread > MAX_UNREAD_BYTES) {
          Relay.this.onError(
              Status.RESOURCE_EXHAUSTED
                  .withDescription("the subscriber fell too far behind")
                  .asException());
        } else {
          out.onNext(answer);
        }
      }

      @Override
      public void onError(Throwable cause) {
        out.onError(cause);
      }

      @Override
      public void onCompleted() {
        out.onCompleted();
      }
    }
  }
}
