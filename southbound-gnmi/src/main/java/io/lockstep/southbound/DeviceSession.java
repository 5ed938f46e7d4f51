package io.lockstep.southbound;

import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.change.Reading;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * One connection to one device, made on first use. A session never outlives its connection, since
 * the device behind the next one may have restarted. No method blocks; any thread may call them.
 */
public interface DeviceSession extends AutoCloseable {
  /**
   * How a read of some paths ended.
   *
   * @param outcome {@code ACCEPTED} if the device has said all that it will, even if that was an
   *     error, which is then a gap; otherwise why another try may show more
   * @param reading one that showed nothing, unless the outcome is {@code ACCEPTED}
   */
  record ReadResult(WriteOutcome outcome, Reading reading) {}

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
  CompletableFuture<WriteOutcome> write(DeviceWrite write, BooleanSupplier permitted);

  /** Asks for the device's capabilities, to learn if it answers. Never completes exceptionally. */
  CompletableFuture<WriteOutcome> probe();

  /** Reads the whole configuration. Fails with a gRPC status. */
  CompletableFuture<Reading> read(Schema schema);

  /**
   * Reads some subtrees with as few and as narrow calls as the device allows. Never completes
   * exceptionally. The reading's paths cover those given, and also settle whether each list entry
   * and presence container on the way to them exists.
   *
   * @param expected what the device is believed to hold; an answer of "nothing there" that
   *     contradicts it is checked further up the tree
   */
  CompletableFuture<ReadResult> read(Schema schema, List<Path> paths, Node.Branch expected);

  /** Passes a Get on, with the target's credentials and its dialect's way of naming paths. */
  CompletableFuture<GetResponse> get(GetRequest request);

  /** Passes a Subscribe on likewise. An error on the returned stream cancels the call. */
  StreamObserver<SubscribeRequest> subscribe(StreamObserver<SubscribeResponse> responses);

  @Override
  void close();
}
