package io.lockstep.controller.peer;

import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.log.DeviceReading;
import io.lockstep.api.log.ReadDeviceRequest;
import io.lockstep.api.log.ReadStateRequest;
import io.lockstep.api.log.RelayedGet;
import io.lockstep.api.log.RelayedSubscribe;
import io.lockstep.api.log.StoredReading;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.controller.cluster.LocalNode;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.master.Master;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.ReadingCodec;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Path;
import io.lockstep.southbound.GnmiConnector;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Reads devices through their masters, on whichever nodes those run. Thread-safe. */
public final class DeviceReader {
  /** Longer than any dialect's own timeout for reading a whole configuration. */
  private static final Duration RELAY_TIMEOUT = Duration.ofMinutes(5);

  private final LocalNode node;
  private final Peers peers;
  private final Master master;
  private final Schemas schemas;
  private final GnmiConnector connector;

  public DeviceReader(
      LocalNode node, Peers peers, Master master, Schemas schemas, GnmiConnector connector) {
    this.connector = connector;
    this.node = node;
    this.peers = peers;
    this.master = master;
    this.schemas = schemas;
  }

  /** The whole configuration. Fails with a gRPC status. */
  public CompletableFuture<Reading> read(State state, Target target) {
    PeerClient peer = masterOf(target);
    if (peer == null) {
      return readHere(state, target);
    }
    ReadDeviceRequest request = ReadDeviceRequest.newBuilder().setTarget(target.name()).build();
    return UnaryFuture.<DeviceReading>of(
            answer -> peer.stub(RELAY_TIMEOUT).readDevice(request, answer))
        .thenApply(
            reading ->
                new Reading(
                    OperationReader.readConfig(reading.getConfigOperations()).root(),
                    PathSet.ALL,
                    ReadingCodec.read(reading.getGaps(), List.of()).gaps(),
                    reading.getSkippedList()));
  }

  /** Leaves that may be state, by paths whose keys may be wildcards. Errors become gaps. */
  public CompletableFuture<Reading> readState(State state, Target target, List<Path> patterns) {
    PeerClient peer = masterOf(target);
    if (peer == null) {
      return readStateHere(state, target, patterns);
    }
    ReadStateRequest request =
        ReadStateRequest.newBuilder()
            .setTarget(target.name())
            .setPaths(OperationWriter.writePaths(patterns))
            .build();
    return UnaryFuture.<StoredReading>of(
            answer -> peer.stub(RELAY_TIMEOUT).readState(request, answer))
        .thenApply(reading -> ReadingCodec.read(reading, List.of()))
        .exceptionally(
            failure ->
                Reading.failed(patterns, "its master, " + target.master() + ", does not answer"));
  }

  public CompletableFuture<GetResponse> get(Target target, GetRequest request) {
    PeerClient peer = masterOf(target);
    RelayedGet relayed =
        RelayedGet.newBuilder().setTarget(target.name()).setRequest(request).build();
    return peer == null
        ? getHere(target, request)
        : UnaryFuture.of(answer -> peer.stub(RELAY_TIMEOUT).relayGet(relayed, answer));
  }

  /** An error on the returned stream cancels the call. */
  public StreamObserver<SubscribeRequest> subscribe(
      Target target, StreamObserver<SubscribeResponse> answers) {
    PeerClient peer = masterOf(target);
    if (peer == null) {
      return subscribeHere(target, answers);
    }
    StreamObserver<RelayedSubscribe> call = peer.stub().relaySubscribe(answers);
    return new StreamObserver<>() {
      @Override
      public void onNext(SubscribeRequest request) {
        call.onNext(
            RelayedSubscribe.newBuilder().setTarget(target.name()).setRequest(request).build());
      }

      @Override
      public void onError(Throwable cause) {
        call.onError(cause);
      }

      @Override
      public void onCompleted() {
        call.onCompleted();
      }
    };
  }

  /** Probes a device from this node, since its target may not exist yet. */
  public <T> CompletableFuture<T> probe(TargetSpec target, GnmiConnector.Probe<T> probe) {
    return connector.probe(target, probe);
  }

  CompletableFuture<Reading> readHere(State state, Target target) {
    Schema schema = schemas.of(state, target);
    return master.withSession(target.spec(), session -> session.read(schema));
  }

  CompletableFuture<Reading> readStateHere(State state, Target target, List<Path> patterns) {
    Schema schema = schemas.of(state, target);
    return master.withSession(target.spec(), session -> session.readState(schema, patterns));
  }

  CompletableFuture<GetResponse> getHere(Target target, GetRequest request) {
    return master.withSession(target.spec(), session -> session.get(request));
  }

  StreamObserver<SubscribeRequest> subscribeHere(
      Target target, StreamObserver<SubscribeResponse> answers) {
    return new DeferredSubscription(master, target.spec(), answers);
  }

  /** The client of a target's master, or null if this node is the master or there is no master. */
  private @Nullable PeerClient masterOf(Target target) {
    return target.master().equals(node.id()) ? null : peers.remote(target.master());
  }
}
