package io.lockstep.atomix;

import io.atomix.protocols.raft.protocol.RaftRequest;

/** Sent by the leader to a follower that has all its entries, to make it call an election now. */
final class ElectionRequest implements RaftRequest {
  private final long term;

  ElectionRequest(long term) {
    this.term = term;
  }

  long term() {
    return term;
  }
}
