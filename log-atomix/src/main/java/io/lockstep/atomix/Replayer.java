package io.lockstep.atomix;

import com.google.protobuf.ByteString;
import io.atomix.protocols.raft.storage.log.RaftLogReader;
import io.atomix.protocols.raft.storage.log.entry.RaftLogEntry;
import io.atomix.storage.journal.Indexed;
import io.lockstep.controller.log.LogFailure;
import io.lockstep.controller.log.LogStateMachine;
import io.lockstep.controller.log.SnapshotSchedule;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * Replays committed entries into a {@link LogStateMachine}. The Raft thread reads them one batch at
 * a time, and a second thread replays them, so that a slow replay delays no heartbeat. Call its
 * methods on the Raft thread.
 */
final class Replayer implements AtomixRaft.Replay {
  private static final int BATCH_BYTES = 4 << 20;

  private interface Job {
    void run() throws IOException;
  }

  private final AtomixRaft raft;
  private final LogStateMachine machine;
  private final SnapshotFiles snapshots;
  private final Executor replaying;
  private final SnapshotSchedule schedule;
  private final Consumer<Throwable> onFailure;
  private final RaftLogReader reader;
  private final NavigableMap<Long, CompletableFuture<Long>> awaited = new TreeMap<>();
  private long replayed;
  private volatile long replayedTerm;

  /** Set while a batch is being replayed. It stays set after a failure, which stops all replay. */
  private boolean busy;

  Replayer(
      AtomixRaft raft,
      LogStateMachine machine,
      SnapshotFiles snapshots,
      Executor replaying,
      int snapshotEvery,
      Consumer<Throwable> onFailure) {
    this.raft = raft;
    this.machine = machine;
    this.snapshots = snapshots;
    this.replaying = replaying;
    this.schedule = new SnapshotSchedule(snapshotEvery);
    this.onFailure = onFailure;
    this.reader = raft.getLog().openReader(1);
  }

  /** Loads the stored snapshot. Called before Raft starts, on the thread that opens the log. */
  void load() throws IOException {
    replayed = snapshots.index();
    if (reader.getFirstIndex() > replayed + 1) {
      throw damage("lacks the snapshot of its first " + (reader.getFirstIndex() - 1) + " entries");
    }
    if (replayed > 0) {
      restore(snapshots.open());
    }
  }

  /** The term of the last entry that was replayed. Thread-safe. */
  long term() {
    return replayedTerm;
  }

  /** Discards the entries that the reader has buffered. */
  void rewind() {
    reader.reset();
  }

  @Override
  public void wake() {
    raft.getThreadContext()
        .execute(
            () -> {
              try {
                advance();
              } catch (IOException | RuntimeException e) {
                busy = true;
                onFailure.accept(e);
              }
            });
  }

  @Override
  public CompletableFuture<Long> reached(long index) {
    return index <= replayed
        ? CompletableFuture.completedFuture(index)
        : awaited.computeIfAbsent(index, unused -> new CompletableFuture<>());
  }

  private void advance() throws LogFailure {
    if (busy) {
      return;
    }
    if (snapshots.index() > replayed) {
      InputStream sent = snapshots.open();
      run(() -> restore(sent), snapshots.index(), replayedTerm);
    } else if (raft.getCommitIndex() > replayed) {
      List<Indexed<RaftLogEntry>> batch = read();
      Indexed<RaftLogEntry> last = batch.get(batch.size() - 1);
      run(() -> batch.forEach(this::replay), last.index(), last.entry().term());
    }
  }

  private List<Indexed<RaftLogEntry>> read() throws LogFailure {
    if (reader.getNextIndex() != replayed + 1) {
      reader.reset(replayed + 1);
    }
    if (reader.getNextIndex() != replayed + 1 || !reader.hasNext()) {
      throw damage("lacks entry " + (replayed + 1));
    }
    List<Indexed<RaftLogEntry>> batch = new ArrayList<>();
    int bytes = 0;
    // Atomix ignores the mode of a reader that asks for committed entries only.
    while (bytes < BATCH_BYTES
        && reader.getNextIndex() <= raft.getCommitIndex()
        && reader.hasNext()) {
      Indexed<RaftLogEntry> entry = reader.next();
      batch.add(entry);
      bytes += entry.size();
    }
    return batch;
  }

  private void run(Job job, long index, long term) {
    busy = true;
    replaying.execute(
        () -> {
          try {
            job.run();
            raft.getThreadContext().execute(() -> finish(index, term));
          } catch (IOException | RuntimeException | Error e) {
            onFailure.accept(e);
          }
        });
  }

  private void finish(long index, long term) {
    busy = false;
    replayed = index;
    replayedTerm = term;
    while (!awaited.isEmpty() && awaited.firstKey() <= index) {
      var due = awaited.pollFirstEntry();
      due.getValue().complete(due.getKey());
    }
    wake();
  }

  private void replay(Indexed<RaftLogEntry> entry) {
    ByteString bytes = EntryWrapper.bytes(entry.entry());
    if (bytes == null) {
      return;
    }
    machine.replay(bytes);
    schedule.countAppend(bytes.size());
    if (schedule.isDue(snapshots.lastBytes()) && !snapshots.isWriting()) {
      machine.capture().ifPresent(state -> save(state, entry.index()));
    }
  }

  private void save(LogStateMachine.Snapshot state, long index) {
    schedule.reset();
    raft.getThreadContext().execute(() -> snapshots.write(state, index));
  }

  private void restore(InputStream snapshot) throws LogFailure {
    try (snapshot) {
      machine.restore(snapshot);
    } catch (IOException e) {
      throw damage("has a snapshot that cannot be read (" + e.getMessage() + ")");
    }
  }

  LogFailure damage(String fault) {
    return new LogFailure(
        ("the data folder is damaged: %s %s. If all other nodes run, start this one on an empty"
                + " folder. Otherwise 'lockstep cluster restore' a backup into a new folder")
            .formatted(raft.getStorage().directory(), fault));
  }
}
