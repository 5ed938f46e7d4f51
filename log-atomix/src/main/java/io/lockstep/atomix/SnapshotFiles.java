package io.lockstep.atomix;

import io.atomix.protocols.raft.storage.snapshot.Snapshot;
import io.atomix.protocols.raft.storage.snapshot.SnapshotReader;
import io.atomix.protocols.raft.storage.snapshot.SnapshotWriter;
import io.atomix.utils.time.WallClockTimestamp;
import io.lockstep.controller.log.LogStateMachine;
import io.lockstep.controller.log.SnapshotSchedule;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * Reads and writes snapshots in Atomix's store, and compacts the log after each write. Writing has
 * its own thread. Call the methods on the Raft thread.
 */
final class SnapshotFiles {

  private static final int BUFFER_BYTES = 1 << 16;

  private final AtomixRaft raft;
  private final Executor writer;
  private final int kept;
  private final Consumer<Throwable> onFailure;
  private volatile boolean writing;
  private volatile long lastBytes;

  SnapshotFiles(
      AtomixRaft raft, Executor writer, int snapshotEvery, Consumer<Throwable> onFailure) {
    this.raft = raft;
    this.writer = writer;
    this.kept = SnapshotSchedule.appendsKept(snapshotEvery);
    this.onFailure = onFailure;
  }

  /** The log index of the latest snapshot, or 0. */
  long index() {
    Snapshot latest = raft.getSnapshotStore().getCurrentSnapshot();
    return latest == null ? 0 : latest.index();
  }

  /** Thread-safe. */
  boolean isWriting() {
    return writing;
  }

  /** The size of the last snapshot that was read or written. Thread-safe. */
  long lastBytes() {
    return lastBytes;
  }

  /**
   * Opens the latest snapshot. Any single thread may read the stream, even after a newer snapshot.
   */
  InputStream open() {
    SnapshotReader reader = raft.getSnapshotStore().getCurrentSnapshot().openReader();
    lastBytes = reader.remaining();
    return new BufferedInputStream(new SnapshotInput(reader), BUFFER_BYTES);
  }

  void write(LogStateMachine.Snapshot state, long index) {
    if (writing || index <= index()) {
      return;
    }
    writing = true;
    Snapshot file = raft.getSnapshotStore().newSnapshot(index, new WallClockTimestamp());
    CompletableFuture.runAsync(() -> fill(file, state), writer)
        .thenRunAsync(
            () -> {
              file.complete();
              raft.getLog().compact(Math.max(1, index - kept));
              writing = false;
            },
            raft.getThreadContext())
        .exceptionally(
            failure -> {
              onFailure.accept(Objects.requireNonNullElse(failure.getCause(), failure));
              return null;
            });
  }

  private void fill(Snapshot file, LogStateMachine.Snapshot state) {
    try (SnapshotWriter bytes = file.openWriter()) {
      lastBytes = 0;
      OutputStream out = new BufferedOutputStream(new SnapshotOutput(bytes), BUFFER_BYTES);
      state.writeTo(out);
      out.flush();
      // The log is compacted next, so the snapshot's name must be on the disk first.
      try (FileChannel folder = FileChannel.open(raft.getStorage().directory().toPath())) {
        folder.force(true);
      }
    } catch (IOException e) {
      throw new CompletionException(e);
    }
  }

  private final class SnapshotOutput extends OutputStream {
    private final SnapshotWriter file;
    private long written;

    SnapshotOutput(SnapshotWriter file) {
      this.file = file;
    }

    @Override
    public void write(int one) {
      write(new byte[] {(byte) one}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      file.write(Arrays.copyOfRange(bytes, offset, offset + length));
      written += length;
      lastBytes = written;
    }
  }

  private static final class SnapshotInput extends InputStream {
    private final SnapshotReader file;

    SnapshotInput(SnapshotReader file) {
      this.file = file;
    }

    @Override
    public int read() {
      return file.hasRemaining() ? file.readByte() & 0xFF : -1;
    }

    @Override
    public int read(byte[] into, int offset, int length) {
      if (!file.hasRemaining()) {
        return -1;
      }
      byte[] bytes = new byte[Math.min(length, file.remaining())];
      file.read(bytes);
      System.arraycopy(bytes, 0, into, offset, bytes.length);
      return bytes.length;
    }

    @Override
    public void close() {
      file.close();
    }
  }
}
