package io.lockstep.controller.log.ratis;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.grpc.server.GrpcLogAppender;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.raftlog.RaftLogIOException;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.apache.ratis.util.AwaitForSignal;
import org.jspecify.annotations.Nullable;

/**
 * Ratis's sender of entries to one follower, changed to avoid two waits for the next heartbeat.
 * First, Ratis tells a follower of a commit only with the next entry or heartbeat, and a master
 * cannot act until it is told. Second, Ratis misses a wake-up signal that arrives during a send.
 *
 * <p>It also removes the commit index from a request that names no previous entry. A Ratis follower
 * assumes that such a request matches its entry 0, so it could commit a stale entry 0 from a
 * deposed first leader, and would then reject the real entry forever.
 */
final class PromptAppender extends GrpcLogAppender {
  private final AwaitForSignal signal = new StickySignal();

  /** The highest commit index that was sent to the follower when it already had that entry. */
  private volatile long sentCommit;

  /** Whether the follower was sent a snapshot, and has yet to get all the entries after it. */
  private volatile boolean catchingUp;

  PromptAppender(RaftServer.Division server, LeaderState leader, FollowerInfo follower) {
    super(server, leader, follower);
  }

  @Override
  public AwaitForSignal getEventAwaitForSignal() {
    return signal;
  }

  @Override
  public long getHeartbeatWaitTimeMs() {
    return usableCommit() > sentCommit && !hasAppendEntries() ? 0 : super.getHeartbeatWaitTimeMs();
  }

  @Override
  public @Nullable AppendEntriesRequestProto newAppendEntriesRequest(long callId, boolean heartbeat)
      throws RaftLogIOException {
    repeatUnacknowledged();
    long commit = usableCommit();
    AppendEntriesRequestProto request = super.newAppendEntriesRequest(callId, heartbeat);
    if (request == null) {
      return null;
    }
    sentCommit = commit;
    long matched = getFollower().getMatchIndex();
    if (matched >= getRaftLog().getLastCommittedIndex()) {
      catchingUp = false;
    }
    AppendEntriesRequestProto.Builder corrected = request.toBuilder();
    if (!request.hasPreviousLog()) {
      corrected.setLeaderCommit(RaftLog.INVALID_LOG_INDEX);
    }
    // A new node that is told too early that it is a member may stand for election before it has
    // the entry that says so. It would then conclude that it was removed, and stop.
    if (matched < getServer().getRaftConf().getLogEntryIndex()) {
      corrected.setInitializing(true);
    }
    return corrected.build();
  }

  @Override
  public Iterable<InstallSnapshotRequestProto> newInstallSnapshotRequests(
      String requestId, SnapshotInfo snapshot) {
    catchingUp = true;
    return super.newInstallSnapshotRequests(requestId, snapshot);
  }

  /** Whether a purge of the log now would make a follower that answers need another snapshot. */
  boolean isCatchingUp() {
    return catchingUp
        && isRunning()
        && getFollower().getLastRpcResponseTime().elapsedTimeMs()
            < SnapshotTransfers.TIMEOUT.toMillis();
  }

  /**
   * A committed index that the follower has synced, or -1. A snapshot does not count, because the
   * follower acknowledges it before it syncs it.
   */
  long syncedIndex() {
    long index = sentCommit;
    return index > getFollower().getSnapshotIndex() ? index : RaftLog.INVALID_LOG_INDEX;
  }

  /**
   * If a connection breaks after the follower has written the last entry, Ratis waits for an
   * acknowledgement that only a further entry would bring. A new leader writes none until its first
   * entry is committed, so it would wait forever.
   */
  private void repeatUnacknowledged() {
    long lastSent = getFollower().getNextIndex() - 1;
    if (lastSent > getFollower().getMatchIndex()
        && lastSent > getRaftLog().getLastCommittedIndex()
        && !hasPendingDataRequests()
        && !hasAppendEntries()) {
      getFollower().setNextIndex(lastSent);
    }
  }

  private long usableCommit() {
    return Math.min(getRaftLog().getLastCommittedIndex(), getFollower().getMatchIndex());
  }

  private static final class StickySignal extends AwaitForSignal {
    private final Semaphore signals = new Semaphore(0);

    StickySignal() {
      super("appender");
    }

    @Override
    public void await() throws InterruptedException {
      signals.acquire();
      signals.drainPermits();
    }

    @Override
    public boolean await(long time, TimeUnit unit) throws InterruptedException {
      boolean signalled = signals.tryAcquire(time, unit);
      signals.drainPermits();
      return signalled;
    }

    @Override
    public void signal() {
      if (signals.availablePermits() == 0) {
        signals.release();
      }
    }
  }
}
