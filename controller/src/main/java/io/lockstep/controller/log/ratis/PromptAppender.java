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
 * Ratis's sender of entries to one follower, without two waits for the next heartbeat. Ratis tells
 * a follower of a commit only with the next entry, and a master cannot act before it is told. And
 * it misses a signal that comes while it is sending.
 *
 * <p>A request that names no previous entry tells of no commit. Ratis's follower takes such a
 * request to match its entry 0, and would commit one that a deposed first leader left it. It would
 * then refuse the true one for good.
 */
final class PromptAppender extends GrpcLogAppender {
  private final AwaitForSignal signal = new KeptSignal();

  /** The highest commit that the follower was told of while it had the entry. */
  private volatile long told;

  PromptAppender(RaftServer.Division server, LeaderState leader, FollowerInfo follower) {
    super(server, leader, follower);
  }

  @Override
  public AwaitForSignal getEventAwaitForSignal() {
    return signal;
  }

  @Override
  public long getHeartbeatWaitTimeMs() {
    return usableCommit() > told && !hasAppendEntries() ? 0 : super.getHeartbeatWaitTimeMs();
  }

  @Override
  public @Nullable AppendEntriesRequestProto newAppendEntriesRequest(long callId, boolean heartbeat)
      throws RaftLogIOException {
    long commit = usableCommit();
    AppendEntriesRequestProto request = super.newAppendEntriesRequest(callId, heartbeat);
    if (request == null) {
      return null;
    }
    told = commit;
    return request.hasPreviousLog()
        ? request
        : request.toBuilder().setLeaderCommit(RaftLog.INVALID_LOG_INDEX).build();
  }

  private long usableCommit() {
    return Math.min(getRaftLog().getLastCommittedIndex(), getFollower().getMatchIndex());
  }

  private static final class KeptSignal extends AwaitForSignal {
    private final Semaphore signals = new Semaphore(0);

    KeptSignal() {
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
