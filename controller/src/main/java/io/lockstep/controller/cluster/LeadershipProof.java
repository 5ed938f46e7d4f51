package io.lockstep.controller.cluster;

import com.google.protobuf.ByteString;
import io.lockstep.controller.log.ReplicatedLog;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Proves that this node is still the leader, by appending a blank frame to the log. Concurrent
 * callers share a frame.
 *
 * <p>The engines' own linearizable reads are not used. Ratis skips its round of heartbeats if it
 * has already done one for the same commit index, so an idle leader that was deposed would keep
 * answering.
 */
final class LeadershipProof {
  private static final ByteString BLANK = EntryFrames.blank();

  private final ReplicatedLog log;
  private boolean busy;
  private @Nullable CompletableFuture<Void> next;

  LeadershipProof(ReplicatedLog log) {
    this.log = log;
  }

  /**
   * Completes once this node is proven to have been the leader, with the whole log replayed, at
   * some moment after the call.
   */
  CompletableFuture<Void> prove() {
    if (log.members().size() == 1 && log.leadingTerm() != 0) {
      // A single member cannot be deposed, unless it first adds another member itself.
      return CompletableFuture.allOf();
    }
    CompletableFuture<Void> round;
    synchronized (this) {
      round = next == null ? new CompletableFuture<>() : next;
      next = round;
      if (busy) {
        return round;
      }
      busy = true;
    }
    startNext();
    return round;
  }

  private void startNext() {
    CompletableFuture<Void> round;
    synchronized (this) {
      round = next;
      next = null;
      busy = round != null;
    }
    if (round != null) {
      log.append(BLANK)
          .whenComplete(
              (done, failure) -> {
                if (failure == null) {
                  round.complete(null);
                } else {
                  round.completeExceptionally(new NoLeader("this node does not lead"));
                }
                startNext();
              });
    }
  }
}
