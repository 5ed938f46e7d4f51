package io.lockstep.controller.log.ratis;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.DivisionInfo;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.thirdparty.com.google.protobuf.Message;
import org.apache.ratis.util.LifeCycle;
import org.apache.ratis.util.Timestamp;
import org.jspecify.annotations.Nullable;

/** Checks the other nodes' requests where Ratis would be unsafe, or get stuck. Thread-safe. */
final class RequestGuard implements RequestCheck {
  /** Gives null while this node is in no cluster. */
  private final Supplier<RaftServer.@Nullable Division> division;

  private final KnownProgress progress;
  private final Duration electionTimeout;

  /** The members that have said, since this node started, how far they know it to have come. */
  private final Set<String> heardFrom = ConcurrentHashMap.newKeySet();

  private @Nullable Timestamp firstAsked;

  RequestGuard(
      Supplier<RaftServer.@Nullable Division> division,
      KnownProgress progress,
      Duration electionTimeout) {
    this.division = division;
    this.progress = progress;
    this.electionTimeout = electionTimeout;
  }

  /** Call once a member's greeting has shown no sign that this node's folder is an older copy. */
  void heardFrom(String member) {
    heardFrom.add(member);
  }

  @Override
  public void check(Message request) throws IOException {
    RaftServer.Division hosted = division.get();
    if (hosted == null) {
      throw new IOException("the log has not started yet");
    }
    progress.requireLatest();
    if (request instanceof RequestVoteRequestProto vote) {
      checkVote(hosted, vote);
    } else if (request instanceof AppendEntriesRequestProto append) {
      awaitSyncOfRepeated(hosted.getRaftLog(), append);
    } else if (request instanceof InstallSnapshotRequestProto chunk
        && chunk.getSnapshotChunk().getRequestIndex() == 0) {
      SnapshotTransfers.deleteUnfinished(
          hosted.getRaftStorage().getStorageDir().getRoot().toPath());
    }
  }

  /** Ratis acknowledges repeated entries at once, even if it has not synced them yet. */
  private void awaitSyncOfRepeated(RaftLog log, AppendEntriesRequestProto append)
      throws IOException {
    int count = append.getEntriesCount();
    long last = count == 0 ? -1 : append.getEntries(count - 1).getIndex();
    Timestamp start = Timestamp.currentTime();
    while (last > log.getFlushIndex() && last < log.getNextIndex()) {
      if (start.elapsedTimeMs() > electionTimeout.toMillis()) {
        throw new IOException("these entries are still being synced");
      }
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(1));
    }
  }

  /** Throws if the voter or the candidate may be running on an older copy of its folder. */
  private void checkVote(RaftServer.Division voter, RequestVoteRequestProto request)
      throws IOException {
    String candidate = request.getServerRequest().getRequestorId().toStringUtf8();
    if (!heardFrom.contains(candidate)) {
      throw new IOException("no greeting has come from " + candidate + " yet");
    }
    if (request.getCandidateLastEntry().getIndex() < progress.of(candidate).getIndex()) {
      throw new IOException(candidate + " had come further than it says");
    }
    if (voter.getInfo().getLifeCycleState() == LifeCycle.State.STARTING && isAskedForLong()) {
      startVoting(voter, request);
    }
  }

  /** A leader, if there were one, would have reached this node within that time. */
  private synchronized boolean isAskedForLong() {
    if (firstAsked == null) {
      firstAsked = Timestamp.currentTime();
    }
    return firstAsked.elapsedTimeMs() > 2 * electionTimeout.toMillis();
  }

  /**
   * Ratis lets a node that is being added vote only after a leader has told it that it is a member.
   * If that leader fails first, the others may need this node's vote to elect the next one, and
   * would wait forever. Raft lets a node vote whatever its own list of members says, so this method
   * gives Ratis an empty append that changes nothing but the node's readiness to vote.
   */
  private static void startVoting(RaftServer.Division voter, RequestVoteRequestProto request)
      throws IOException {
    DivisionInfo info = voter.getInfo();
    RaftPeerId candidate = RaftPeerId.valueOf(request.getServerRequest().getRequestorId());
    RaftPeerId sender = Objects.requireNonNullElse(info.getLeaderId(), candidate);
    voter
        .getRaftServer()
        .appendEntries(
            AppendEntriesRequestProto.newBuilder()
                .setServerRequest(
                    request.getServerRequest().toBuilder().setRequestorId(sender.toByteString()))
                .setLeaderTerm(info.getCurrentTerm())
                .setLeaderCommit(RaftLog.INVALID_LOG_INDEX)
                .build());
  }
}
