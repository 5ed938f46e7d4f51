package io.lockstep.atomix;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.atomix.protocols.raft.ReadConsistency;
import io.atomix.protocols.raft.protocol.OpenSessionRequest;
import io.atomix.protocols.raft.storage.log.entry.OpenSessionEntry;
import io.atomix.protocols.raft.storage.log.entry.RaftLogEntry;
import org.jspecify.annotations.Nullable;

/**
 * Wraps an append's bytes in an Atomix entry. An Atomix command would need a client session, with
 * keep-alives and expiry. The request that opens a session needs none and carries opaque bytes, so
 * appends use that request.
 */
final class EntryWrapper {
  private static final String APPEND = "append";
  private static final String BLANK = "blank";

  private EntryWrapper() {}

  static OpenSessionRequest of(ByteString bytes) {
    return request(APPEND, bytes.toByteArray());
  }

  /** An entry that is not replayed. */
  static OpenSessionRequest blank() {
    return request(BLANK, new byte[0]);
  }

  /** Null for an entry that is not an append. */
  static @Nullable ByteString bytes(RaftLogEntry entry) {
    return entry instanceof OpenSessionEntry ours && ours.serviceType().equals(APPEND)
        ? UnsafeByteOperations.unsafeWrap(ours.serviceConfig())
        : null;
  }

  private static OpenSessionRequest request(String kind, byte[] bytes) {
    return new OpenSessionRequest("", "", kind, bytes, ReadConsistency.LINEARIZABLE, 1, 1);
  }
}
