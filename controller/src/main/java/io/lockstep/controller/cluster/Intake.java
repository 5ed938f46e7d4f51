package io.lockstep.controller.cluster;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Report;
import io.lockstep.api.log.Result;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Transaction;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * The commands that wait for the leader's next entry, and when it is their turn. One batch is out
 * at a time. Any thread may use it.
 *
 * <p>An entry costs as much as a hundred reports in it. So the reports of a transaction on many
 * targets are gathered for a moment, unless they finish it or any other command waits with them.
 */
final class Intake {
  /** Waiting commands, and their bytes, past which those of clients are refused. */
  static final int MAX_WAITING = 4_096;

  static final long MAX_WAITING_BYTES = 128L << 20;

  /** How long reports are gathered, and so all that it can delay the next Set to their devices. */
  private static final Duration GATHERING = Duration.ofMillis(25);

  /** A batch takes no further command once it has this many, or this many bytes of them. */
  private static final int BATCH = 1_024;

  private static final long BATCH_BYTES = 4L << 20;

  record Waiting(Command command, CompletableFuture<Result> result) {}

  enum Reception {
    TAKEN,
    FULL,
    CLOSED
  }

  private final Loop loop;
  private final Supplier<State> replicated;
  private final Runnable turn;
  private final Queue<Waiting> queue = new ArrayDeque<>();
  private long queuedBytes;
  private boolean held = true;
  private boolean closed;
  private long batches;
  private boolean gathering;

  /** The transaction that all waiting commands report as applied, or 0. */
  private long reported;

  /**
   * It is held until the first {@link #release}.
   *
   * @param turn runs on the loop when a batch is to be taken, and holds it until the next release
   */
  Intake(Loop loop, Supplier<State> replicated, Runnable turn) {
    this.replicated = replicated;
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
      long applied = appliedBy(waiting.command.getReport());
      reported = queue.isEmpty() || applied == reported ? applied : 0;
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
    batches++;
    gathering = false;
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
      if (awaitsMoreReports()) {
        gather();
        return;
      }
      held = true;
    }
    loop.execute(turn);
  }

  private static long appliedBy(Report report) {
    return report.getEnding() == Report.Ending.ACCEPTED ? report.getTransaction() : 0;
  }

  private boolean awaitsMoreReports() {
    Transaction transaction = reported == 0 ? null : replicated.get().open().get(reported);
    return transaction != null && queue.size() < Math.min(BATCH, transaction.waiting());
  }

  private void gather() {
    if (!gathering) {
      gathering = true;
      long batch = batches;
      loop.after(GATHERING, () -> stopGathering(batch));
    }
  }

  private void stopGathering(long batch) {
    synchronized (this) {
      if (batch == batches) {
        reported = 0;
      }
    }
    offerTurn();
  }
}
