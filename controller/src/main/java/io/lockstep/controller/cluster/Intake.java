package io.lockstep.controller.cluster;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Result;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * The commands that wait for the leader's next entry, and when it is their turn. One batch is out
 * at a time. Any thread may use it.
 */
final class Intake {
  /** Waiting commands, and their bytes, past which those of clients are refused. */
  static final int MAX_WAITING = 4_096;

  static final long MAX_WAITING_BYTES = 128L << 20;

  /** A batch takes no further command once it has this many, or this many bytes of them. */
  private static final int BATCH = 1_024;

  private static final long BATCH_BYTES = 4L << 20;

  record Waiting(Command command, CompletableFuture<Result> result) {}

  enum Reception {
    TAKEN,
    FULL,
    CLOSED
  }

  private final Executor loop;
  private final Runnable turn;
  private final Queue<Waiting> queue = new ArrayDeque<>();
  private long queuedBytes;
  private boolean held = true;
  private boolean closed;

  /**
   * It is held until the first {@link #release}.
   *
   * @param turn runs on the loop when a batch is to be taken, and holds it until the next release
   */
  Intake(Executor loop, Runnable turn) {
    this.loop = loop;
    this.turn = turn;
  }

  Reception add(Waiting waiting) {
    int size = waiting.command.getSerializedSize();
    synchronized (this) {
      if (closed) {
        return Reception.CLOSED;
      }
      // The nodes' own commands are few, and finish the work that was accepted.
      if (waiting.command.hasIdempotency()
          && (queue.size() >= MAX_WAITING || queuedBytes > MAX_WAITING_BYTES)) {
        return Reception.FULL;
      }
      queue.add(waiting);
      queuedBytes += size;
    }
    offerTurn();
    return Reception.TAKEN;
  }

  synchronized List<Waiting> take() {
    List<Waiting> batch = new ArrayList<>();
    long bytes = 0;
    while (!queue.isEmpty() && batch.size() < BATCH && bytes < BATCH_BYTES) {
      bytes += queue.element().command.getSerializedSize();
      batch.add(queue.remove());
    }
    queuedBytes -= bytes;
    return batch;
  }

  /** The last batch is done with. */
  void release() {
    synchronized (this) {
      held = false;
    }
    offerTurn();
  }

  /** Gives the commands that will now never have their turn. */
  synchronized List<Waiting> close() {
    closed = true;
    List<Waiting> dropped = List.copyOf(queue);
    queue.clear();
    return dropped;
  }

  synchronized boolean isClosed() {
    return closed;
  }

  private void offerTurn() {
    synchronized (this) {
      if (held || queue.isEmpty()) {
        return;
      }
      held = true;
    }
    loop.execute(turn);
  }
}
