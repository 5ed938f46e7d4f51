package io.lockstep.southbound;

import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * One connection to one device, made on first use. A session never outlives its connection, since
 * the device behind the next one may have restarted. No method blocks; any thread may call them.
 */
public interface DeviceSession extends AutoCloseable {
  /** What a device holds that fits the model, and a line for each thing that does not. */
  record Reading(Node.Branch root, List<String> skipped) {}

  /** Opens sessions. */
  interface Connector {
    /** The callback runs at most once, when a connection that stood is lost; not on close. */
    DeviceSession open(TargetSpec target, Runnable onLost);
  }

  /**
   * Sends one Set, and never completes exceptionally.
   *
   * @param permitted asked at the last moment before each message goes out
   */
  CompletableFuture<Outcome> write(Write write, BooleanSupplier permitted);

  /** Asks for the device's capabilities, to learn if it answers. Never completes exceptionally. */
  CompletableFuture<Outcome> probe();

  /** Reads the whole configuration. Fails with a gRPC status. */
  CompletableFuture<Reading> read(Schema schema);

  /** Passes a Get on, with the target's credentials and its dialect's way of naming paths. */
  CompletableFuture<GetResponse> get(GetRequest request);

  /** Passes a Subscribe on likewise. An error on the returned stream cancels the call. */
  StreamObserver<SubscribeRequest> subscribe(StreamObserver<SubscribeResponse> responses);

  @Override
  void close();
}
