package io.lockstep.atomix;

import io.atomix.protocols.raft.RaftServer.Role;
import io.atomix.protocols.raft.protocol.AppendRequest;
import io.atomix.protocols.raft.protocol.AppendResponse;
import io.atomix.protocols.raft.protocol.ConfigureRequest;
import io.atomix.protocols.raft.protocol.ConfigureResponse;
import io.atomix.protocols.raft.protocol.InstallRequest;
import io.atomix.protocols.raft.protocol.InstallResponse;
import io.atomix.protocols.raft.protocol.PollRequest;
import io.atomix.protocols.raft.protocol.RaftRequest;
import io.atomix.protocols.raft.protocol.RaftResponse;
import io.atomix.protocols.raft.protocol.VoteRequest;
import io.atomix.protocols.raft.storage.log.RaftLogReader;
import io.atomix.protocols.raft.storage.log.entry.RaftLogEntry;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Passes other nodes' requests to Atomix, and corrects or refuses those that Atomix would handle
 * wrongly. Runs on the Raft thread.
 */
final class RequestFilter {
  private final AtomixRaft raft;
  private final Replayer replayer;
  private final SnapshotFiles snapshots;

  RequestFilter(AtomixRaft raft, Replayer replayer, SnapshotFiles snapshots) {
    this.raft = raft;
    this.replayer = replayer;
    this.snapshots = snapshots;
  }

  CompletableFuture<RaftResponse> handle(RaftRequest request) {
    return dispatch(request).thenApply(RaftResponse.class::cast);
  }

  private CompletableFuture<? extends RaftResponse> dispatch(RaftRequest request) {
    if (request instanceof AppendRequest append) {
      return append(append);
    }
    if (request instanceof ConfigureRequest configure) {
      return raft.getRaftRole().onConfigure(configure);
    }
    if (request instanceof InstallRequest install) {
      return install(install);
    }
    if (request instanceof ElectionRequest election) {
      if (election.term() == raft.getTerm() && raft.getRole() == Role.FOLLOWER) {
        raft.transition(Role.CANDIDATE);
      }
      return CompletableFuture.completedFuture(
          ConfigureResponse.builder().withStatus(RaftResponse.Status.OK).build());
    }
    if (raft.getLogWriter().getLastIndex() < snapshots.index()
        || (raft.getLogWriter().getLastEntry() == null && snapshots.index() > 0)) {
      // Atomix compares a candidate with the log alone, and this node's log is behind its snapshot.
      return refuse("this node is catching up");
    }
    return request instanceof PollRequest poll
        ? raft.getRaftRole().onPoll(poll)
        : raft.getRaftRole().onVote((VoteRequest) request);
  }

  private CompletableFuture<AppendResponse> append(AppendRequest request) {
    boolean overlaps =
        !request.entries().isEmpty() && request.prevLogIndex() < raft.getLogWriter().getLastIndex();
    CompletableFuture<AppendResponse> answer =
        request.prevLogTerm() == 0
            ? appendFromStart(request)
            : raft.getRaftRole().onAppend(request);
    if (overlaps) {
      // Readers buffer ahead, and Atomix does not invalidate entries that it has just overwritten.
      raft.getLogReader().reset();
      replayer.rewind();
    }
    return answer;
  }

  /**
   * Handles an append from the start of the leader's log, which carries no previous term. Atomix
   * then checks nothing: it treats whatever this node holds as committed, or discards the whole
   * log.
   */
  private CompletableFuture<AppendResponse> appendFromStart(AppendRequest request) {
    List<RaftLogEntry> entries = request.entries();
    long first = request.prevLogIndex() + 1;
    if (entries.isEmpty()) {
      return forwardAppend(request, request.prevLogIndex(), 0, entries, 0);
    }
    if (termAt(first) == entries.get(0).term()) {
      List<RaftLogEntry> rest = entries.subList(1, entries.size());
      return forwardAppend(request, first, entries.get(0).term(), rest, request.commitIndex());
    }
    if (first < raft.getLogReader().getFirstIndex() || request.prevLogIndex() > snapshots.index()) {
      return CompletableFuture.completedFuture(
          AppendResponse.builder()
              .withStatus(RaftResponse.Status.OK)
              .withTerm(raft.getTerm())
              .withSucceeded(false)
              .withLastLogIndex(raft.getLogWriter().getLastIndex())
              .build());
    }
    return raft.getRaftRole().onAppend(request);
  }

  private CompletableFuture<AppendResponse> forwardAppend(
      AppendRequest from, long index, long term, List<RaftLogEntry> entries, long commit) {
    return raft.getRaftRole()
        .onAppend(new AppendRequest(from.term(), from.leader().id(), index, term, entries, commit));
  }

  /** The term of an entry, or 0 if the log has no such entry. */
  private long termAt(long index) {
    RaftLogReader reader = raft.getLogReader();
    reader.reset(index);
    return reader.getNextIndex() == index && reader.hasNext() ? reader.next().entry().term() : 0;
  }

  private CompletableFuture<InstallResponse> install(InstallRequest request) {
    if (request.snapshotIndex()
            <= Math.min(raft.getCommitIndex(), raft.getLogWriter().getLastIndex())
        && request.term() == raft.getTerm()) {
      // A leader sends its snapshot even to followers that are past it. Treat that as a heartbeat.
      return raft.getRaftRole()
          .onAppend(new AppendRequest(request.term(), request.leader().id(), 0, 0, List.of(), 0))
          .thenApply(heard -> InstallResponse.builder().withStatus(RaftResponse.Status.OK).build());
    }
    if (snapshots.isWriting()) {
      return refuse("this node is writing a snapshot of its own");
    }
    return raft.getRaftRole().onInstall(request).whenComplete((done, failure) -> replayer.wake());
  }

  private static <T> CompletableFuture<T> refuse(String reason) {
    return CompletableFuture.failedFuture(new IllegalStateException(reason));
  }
}
