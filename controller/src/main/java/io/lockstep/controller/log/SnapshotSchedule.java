package io.lockstep.controller.log;

/** Tells a log engine when a snapshot is due. Owned by the engine's replay thread. */
public final class SnapshotSchedule {
  /** A snapshot is due after this many bytes, or after the last snapshot's size if that is more. */
  private static final long AFTER_BYTES = 32L << 20;

  private static final int MAX_APPENDS_KEPT = 256;

  private final int snapshotEvery;
  private long appends;
  private long bytes;

  /**
   * @param snapshotEvery the most appends between two snapshots
   */
  public SnapshotSchedule(int snapshotEvery) {
    this.snapshotEvery = snapshotEvery;
  }

  /** How many appends are kept before a snapshot, so that a slightly lagging node needs none. */
  public static int appendsKept(int snapshotEvery) {
    return Math.min(MAX_APPENDS_KEPT, snapshotEvery / 2);
  }

  public void countAppend(int size) {
    appends++;
    bytes += size;
  }

  public boolean isDue(long lastSnapshotBytes) {
    return appends >= snapshotEvery || bytes >= Math.max(AFTER_BYTES, lastSnapshotBytes);
  }

  /** Whether the log has grown so much that a snapshot must not be put off any longer. */
  public boolean isOverdue(long lastSnapshotBytes) {
    return bytes >= 2 * Math.max(AFTER_BYTES, lastSnapshotBytes);
  }

  /** Call when a snapshot is taken. */
  public void reset() {
    appends = 0;
    bytes = 0;
  }
}
