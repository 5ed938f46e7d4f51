package io.lockstep.controller.cluster;

import io.lockstep.api.log.Frame;
import io.lockstep.controller.core.state.Backup;
import io.lockstep.controller.log.ReplicatedLog;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Appends a new cluster's backup to the log piece by piece, ahead of the first entry, so that a
 * node which is added later needs no copy of the file. It runs on the loop, which stops the node if
 * the file cannot be read.
 *
 * @param onAppended gets the backup once all of it is in the log, or null if there is none
 * @param onFailure called instead if this node loses the lead. The next leader starts again.
 */
record BackupAppender(
    ClusterSource source,
    ReplicatedLog log,
    EventLoop loop,
    long entryId,
    Consumer<@Nullable Backup> onAppended,
    Runnable onFailure) {
  void start() {
    try {
      InputStream file = source.openBackup();
      if (file == null) {
        onAppended.accept(null);
      } else {
        appendFrom(file, 0);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void appendFrom(InputStream file, int part) throws IOException {
    Frame frame = EntryFrames.backupPiece(entryId, part, file);
    if (frame != null) {
      log.append(frame.toByteString())
          .whenComplete((done, failure) -> loop.execute(() -> appended(file, part, failure)));
      return;
    }
    file.close();
    try (InputStream again = source.openBackup()) {
      onAppended.accept(Snapshots.readBackup(Objects.requireNonNull(again)));
    }
  }

  private void appended(InputStream file, int part, @Nullable Throwable failure) {
    try {
      if (failure == null) {
        appendFrom(file, part + 1);
      } else {
        file.close();
        onFailure.run();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
