package io.lockstep.controller.node;

import com.google.common.hash.Hashing;
import com.google.common.hash.HashingInputStream;
import com.google.common.io.MoreFiles;
import io.lockstep.api.log.SnapshotItem;
import io.lockstep.controller.cluster.Snapshots;
import io.lockstep.controller.core.state.ClockOffsets;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Makes a data folder from a backup, for a new cluster to start from. It holds one item of the
 * backup in memory at a time.
 */
public final class BackupRestore {
  private SnapshotItem.Header header = SnapshotItem.Header.getDefaultInstance();
  private int targets;

  /**
   * What a backup holds.
   *
   * @param timeOfDay when its last entry was written, in milliseconds since 1970
   */
  public record Summary(int targets, long lastTransaction, long timeOfDay) {}

  private BackupRestore() {}

  /** Changes nothing unless the whole file is valid and the folder is new or empty. */
  public static Summary restore(Path file, Path data) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new IOException(file + ": there is no such file");
    }
    BackupRestore found = new BackupRestore();
    DataFolder.seed(data, file, found.check(file));
    SnapshotItem.Header header = found.header;
    return new Summary(
        found.targets,
        header.getLastTransaction(),
        ClockOffsets.timeOfDay(header.getCluster(), header.getTime()));
  }

  static String digest(Path backup) throws IOException {
    return MoreFiles.asByteSource(backup).hash(Hashing.sha256()).toString();
  }

  /** Returns the digest of the bytes that it checked. */
  private String check(Path file) throws IOException {
    try (HashingInputStream hashed =
            new HashingInputStream(Hashing.sha256(), Files.newInputStream(file));
        InputStream in = new BufferedInputStream(hashed)) {
      Snapshots.scan(in, this::count);
      if (in.read() >= 0 || header.getCluster().getId().isEmpty()) {
        throw new IOException("it is damaged: there is more after its end");
      }
      return hashed.hash().toString();
    } catch (IOException e) {
      throw new IOException(file + " is no backup that can be restored: " + e.getMessage(), e);
    }
  }

  private void count(SnapshotItem item) {
    if (item.hasHeader()) {
      header = item.getHeader();
    } else if (item.hasTarget()) {
      targets++;
    }
  }
}
