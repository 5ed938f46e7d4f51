package io.lockstep.controller.log;

import com.google.protobuf.ByteString;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;

/** A log that a majority of nodes keeps on disk. Thread-safe, and no method blocks. */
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

  /** The node that this node believes to be the leader, or empty. */
  String leader();

  /** The log's address on each node, by the node's id. */
  SortedMap<String, String> members();

  /**
   * On the leader: replaces the members. New members must be running, and catch up first. A {@link
   * LogFailure} is a refusal; any other failure may be transient.
   */
  CompletableFuture<Void> changeMembers(SortedMap<String, String> members);

  /** On the leader: transfers leadership to another node. */
  CompletableFuture<Void> handOver(String node);

  @Override
  void close();
}
