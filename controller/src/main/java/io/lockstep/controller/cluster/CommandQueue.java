package io.lockstep.controller.cluster;

import com.google.common.collect.Lists;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Report;
import io.lockstep.api.log.Result;
import io.lockstep.controller.core.Work;
import io.lockstep.controller.core.retention.UserShare;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.share.FairQueue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The queue of commands that wait for the leader's next entry. It hands out one batch at a time, in
 * which users take turns. Thread-safe.
 *
 * <p>Replicating an entry costs as much as a hundred reports in that entry. So the queue briefly
 * delays the reports of a transaction on many targets, to collect them in one batch. It does not
 * delay them if no more are expected soon, or if any other command is waiting.
 */
final class CommandQueue {
  /** Clients' commands are refused once the queue holds this many commands, or this many bytes. */
  static final int MAX_WAITING = 4_096;

  static final long MAX_WAITING_BYTES = 128L << 20;

  /** How long reports are collected. This is the most that batching delays a device's next Set. */
  private static final Duration GATHERING = Duration.ofMillis(25);

  /** A batch is full once it has this many commands, or this many bytes. */
  private static final int BATCH_COMMANDS = 1_024;

  private static final long BATCH_BYTES = 4L << 20;

  record Waiting(Command command, CompletableFuture<Result> result) {}

  enum AddResult {
    TAKEN,
    FULL,
    CLOSED
  }

  /** One step of a transaction on its devices: the reads if {@code observes}, or else the Sets. */
  private record Step(long transaction, boolean observes) {}

  /** How many reports of a step are expected soon, cached for one version of the state. */
  private record Expected(Step step, long version, int reports) {}

  private final EventLoop loop;
  private final Supplier<State> replicated;
  private final Runnable onBatchReady;
  private final FairQueue<Waiting> queue = new FairQueue<>();
  private long queuedBytes;
  private boolean batchInFlight = true;
  private boolean closed;
  private long batches;
  private boolean gathering;

  /**
   * The step that all waiting commands report as done, or null if they are not all such reports.
   */
  private @Nullable Step reported;

  private @Nullable Expected expected;

  /**
   * The queue hands out no batch before the first {@link #release}.
   *
   * @param onBatchReady runs on the loop when a batch is ready, and does not run again until the
   *     next release
   */
  CommandQueue(EventLoop loop, Supplier<State> replicated, Runnable onBatchReady) {
    this.replicated = replicated;
    this.loop = loop;
    this.onBatchReady = onBatchReady;
  }

  AddResult add(Waiting waiting) {
    int size = waiting.command.getSerializedSize();
    synchronized (this) {
      if (closed) {
        return AddResult.CLOSED;
      }
      // Only clients' commands are refused. The nodes' own are few, and finish accepted work.
      if (waiting.command.hasIdempotency() && !hasRoomFor(waiting.command.getUser())) {
        return AddResult.FULL;
      }
      Step done = doneBy(waiting.command.getReport());
      reported = queue.isEmpty() || Objects.equals(done, reported) ? done : null;
      queue.add(waiting.command.getUser(), waiting);
      queuedBytes += size;
    }
    scheduleBatchIfReady();
    return AddResult.TAKEN;
  }

  private boolean hasRoomFor(String user) {
    Collection<Waiting> own = queue.of(user);
    return UserShare.admits(MAX_WAITING, queue.size(), 1, own::size)
        && UserShare.admits(
            MAX_WAITING_BYTES,
            queuedBytes,
            0,
            () -> own.stream().mapToLong(each -> each.command.getSerializedSize()).sum());
  }

  synchronized List<Waiting> take() {
    List<Waiting> batch = new ArrayList<>();
    long bytes = 0;
    while (!queue.isEmpty() && batch.size() < BATCH_COMMANDS && bytes < BATCH_BYTES) {
      Waiting next = queue.remove();
      bytes += next.command.getSerializedSize();
      batch.add(next);
    }
    queuedBytes -= bytes;
    batches++;
    gathering = false;
    return batch;
  }

  /** Returns the undecided end of a batch to the queue. False if the queue has been closed. */
  synchronized boolean putBack(List<Waiting> undecided) {
    if (closed) {
      return false;
    }
    for (Waiting waiting : Lists.reverse(undecided)) {
      queue.putBack(waiting.command.getUser(), waiting);
      queuedBytes += waiting.command.getSerializedSize();
      reported = null;
    }
    return true;
  }

  /** Signals that the previous batch is finished, so that the next can be taken. */
  void release() {
    synchronized (this) {
      batchInFlight = false;
    }
    scheduleBatchIfReady();
  }

  /** Closes the queue, and returns the commands that were still waiting. */
  synchronized List<Waiting> close() {
    closed = true;
    List<Waiting> dropped = new ArrayList<>();
    while (!queue.isEmpty()) {
      dropped.add(queue.remove());
    }
    return dropped;
  }

  synchronized boolean isClosed() {
    return closed;
  }

  private void scheduleBatchIfReady() {
    synchronized (this) {
      if (batchInFlight || queue.isEmpty()) {
        return;
      }
      if (awaitsMoreReports()) {
        gather();
        return;
      }
      batchInFlight = true;
    }
    loop.execute(onBatchReady);
  }

  private static @Nullable Step doneBy(Report report) {
    return report.getEnding() == Report.Ending.ACCEPTED && report.getTransaction() != 0
        ? new Step(report.getTransaction(), report.getTask() == Report.Task.OBSERVE)
        : null;
  }

  private boolean awaitsMoreReports() {
    State state = replicated.get();
    Transaction transaction = reported == null ? null : state.open().get(reported.transaction);
    if (reported == null || transaction == null || transaction.waiting() <= queue.size()) {
      return false;
    }
    if (expected == null
        || !expected.step.equals(reported)
        || expected.version != state.version()) {
      expected =
          new Expected(
              reported, state.version(), Work.underWay(state, transaction, reported.observes));
    }
    return queue.size() < Math.min(BATCH_COMMANDS, expected.reports);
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
        reported = null;
      }
    }
    scheduleBatchIfReady();
  }
}
