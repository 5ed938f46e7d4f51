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
 * One connection to one device, opened on first use. A session never outlives its connection, since
 * the device may have restarted before the next connection. Thread-safe, and no method blocks.
 */
public interface DeviceSession extends AutoCloseable {
  /**
   * The result of reading some paths.
   *
   * @param outcome {@code ACCEPTED} if the device's answer is final, even if it was an error, which
   *     then becomes a gap; otherwise the reason why a retry may show more
   * @param reading empty, unless the outcome is {@code ACCEPTED}
   */
  record ReadResult(WriteOutcome outcome, Reading reading) {}

  /** Opens sessions. */
  interface Connector {
    /** The callback runs at most once, when an established connection is lost; not on close. */
    DeviceSession open(TargetSpec target, Runnable onLost);
  }

  /**
   * Sends one Set, and never completes exceptionally.
   *
   * @param permitted checked at the last moment before each message is sent
   */
  CompletableFuture<WriteOutcome> write(DeviceWrite write, BooleanSupplier permitted);

  /** Asks for the device's capabilities, to learn if it answers. Never completes exceptionally. */
  CompletableFuture<WriteOutcome> probe();

  /** Reads the whole configuration. Fails with a gRPC status. */
  CompletableFuture<Reading> read(Schema schema);

  /**
   * Reads some subtrees with as few and as narrow calls as the device allows. Never completes
   * exceptionally. The reading covers the given paths, and also shows whether each list entry and
   * presence container above them exists.
   *
   * @param expected what the device is believed to hold; if the device reports an expected node as
   *     absent, that is checked with a read further up the tree
   */
  CompletableFuture<ReadResult> read(Schema schema, List<Path> paths, Node.Branch expected);

  /**
   * Reads leaves that may be state. Never completes exceptionally: what could not be read is a gap.
   *
   * @param patterns paths of leaves, whose keys may be wildcards
   */
  CompletableFuture<Reading> readState(Schema schema, List<Path> patterns);

  /** Forwards a Get, with the target's credentials and its dialect's form of paths. */
  CompletableFuture<GetResponse> get(GetRequest request);

  /** Forwards a Subscribe, like {@link #get}. An error on the returned stream cancels the call. */
  StreamObserver<SubscribeRequest> subscribe(StreamObserver<SubscribeResponse> responses);

  @Override
  void close();
}
