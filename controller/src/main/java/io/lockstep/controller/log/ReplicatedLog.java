package io.lockstep.controller.log;

import com.google.protobuf.ByteString;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;

/** A log that a majority of nodes keeps on disk. No method blocks; any thread may call them. */
public interface ReplicatedLog extends AutoCloseable {
  /** The most that one append may carry. */
  int MAX_APPEND_BYTES = (1 << 20) + 1024;

  /**
   * Appends, if this node leads, and completes once this node has replayed the bytes and all before
   * them. A failure leaves the outcome unknown.
   */
  CompletableFuture<Void> append(ByteString bytes);

  /** The log's term if this node leads and has replayed all earlier terms, or else 0. */
  long leadingTerm();

  /** The node that this one takes for the leader, or empty. */
  String leader();

  /** The log's address on each node, by the node's id. */
  SortedMap<String, String> members();

  /**
   * On the leader: makes these the members. New ones must be running, and first catch up. A {@link
   * LogFailure} is a refusal; any other failure may pass.
   */
  CompletableFuture<Void> changeMembers(SortedMap<String, String> members);

  /** On the leader: makes another node lead. */
  CompletableFuture<Void> handOver(String node);

  @Override
  void close();
}
