package io.lockstep.controller.node;

import com.google.common.hash.Hashing;
import io.lockstep.controller.cluster.Snapshots;
import io.lockstep.controller.core.state.State;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Makes a data folder from a backup, for a new cluster to start from. */
public final class BackupRestore {
  /** The backup must fit in the new log's first entry, and protobuf limits a message to 2 GiB. */
  private static final long MAX_BYTES = 1L << 30;

  private BackupRestore() {}

  /**
   * Changes nothing unless the whole file is valid and the folder is new or empty.
   *
   * @return the state that the backup holds
   */
  public static State restore(Path file, Path data) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new IOException(file + ": there is no such file");
    }
    if (Files.size(file) > MAX_BYTES) {
      throw new IOException(file + ": a backup may have at most " + (MAX_BYTES >> 20) + " MiB");
    }
    byte[] bytes = Files.readAllBytes(file);
    State state = read(file, bytes);
    DataFolder.seed(data, bytes);
    return state;
  }

  static String digest(byte[] backup) {
    return Hashing.sha256().hashBytes(backup).toString();
  }

  private static State read(Path file, byte[] bytes) throws IOException {
    InputStream in = new ByteArrayInputStream(bytes);
    try {
      State state = Snapshots.read(in);
      if (in.read() >= 0 || !state.isCreated()) {
        throw new IOException("it is damaged: there is more after its end");
      }
      return state;
    } catch (IOException e) {
      throw new IOException(file + " is no backup that can be restored: " + e.getMessage(), e);
    }
  }
}
