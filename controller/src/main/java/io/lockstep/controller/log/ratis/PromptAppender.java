package io.lockstep.controller.log.ratis;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.grpc.server.GrpcLogAppender;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.raftlog.RaftLogIOException;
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
    long commit = usableCommit();
    AppendEntriesRequestProto request = super.newAppendEntriesRequest(callId, heartbeat);
    if (request == null) {
      return null;
    }
    sentCommit = commit;
    return request.hasPreviousLog()
        ? request
        : request.toBuilder().setLeaderCommit(RaftLog.INVALID_LOG_INDEX).build();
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
