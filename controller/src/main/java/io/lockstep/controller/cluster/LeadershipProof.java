package io.lockstep.controller.cluster;

import com.google.protobuf.ByteString;
import io.lockstep.controller.log.ReplicatedLog;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Proves that this node still leads, by getting a blank frame into the log. Callers share a frame.
 *
 * <p>The engines' own linearizable reads are not used. Ratis skips its round of heartbeats when it
 * has had one for the same commit index, so a deposed leader that is idle would go on answering.
 */
final class LeadershipProof {
  private static final ByteString BLANK = EntryFrames.blank();

  private final ReplicatedLog log;
  private boolean busy;
  private @Nullable CompletableFuture<Void> next;

  LeadershipProof(ReplicatedLog log) {
    this.log = log;
  }

  /** Completes once this node has led, and replayed the whole log, at a moment after the call. */
  CompletableFuture<Void> pass() {
    if (log.members().size() == 1 && log.leadingTerm() != 0) {
      // Only this node could let in another that might depose it.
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
