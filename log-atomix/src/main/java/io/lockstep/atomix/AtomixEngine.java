package io.lockstep.atomix;

import io.atomix.protocols.raft.storage.RaftStorage;
import io.atomix.storage.StorageLevel;
import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.log.LogStateMachine;
import io.lockstep.controller.log.ReplicatedLog;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;

/**
 * Starts an embedded Atomix server. The controller loads this class by name, so do not rename it.
 */
public final class AtomixEngine implements LogEngine {
  /** The log is compacted by whole segments. */
  private static final int SEGMENT_BYTES = 8 << 20;

  private static final int MAX_ENTRY_BYTES = ReplicatedLog.MAX_APPEND_BYTES + 1024;

  @Override
  public ReplicatedLog open(
      Settings settings, LogStateMachine machine, Consumer<Throwable> onFailure)
      throws IOException {
    FixedMembership membership = FixedMembership.open(settings);
    AtomixLog log =
        new AtomixLog(settings, membership, storage(settings.folder()), machine, onFailure);
    try {
      log.start();
      return log;
    } catch (IOException | RuntimeException e) {
      log.close();
      throw e;
    }
  }

  static RaftStorage storage(Path folder) {
    return RaftStorage.builder()
        .withDirectory(folder.toFile())
        .withPrefix("atomix")
        .withStorageLevel(StorageLevel.DISK)
        .withNamespace(KryoCodec.KRYO)
        .withMaxSegmentSize(SEGMENT_BYTES)
        .withMaxEntrySize(MAX_ENTRY_BYTES)
        .build();
  }

  /** Atomix doubles a snapshot's capacity in an int, and loops forever once that overflows. */
  @Override
  public long maxSnapshotBytes() {
    return 1L << 30;
  }
}
