package io.lockstep.atomix;

import com.google.protobuf.ByteString;
import io.atomix.cluster.MemberId;
import io.atomix.protocols.raft.RaftServer.Role;
import io.atomix.protocols.raft.cluster.RaftMember;
import io.atomix.protocols.raft.cluster.impl.RaftMemberContext;
import io.atomix.protocols.raft.protocol.RaftResponse;
import io.atomix.protocols.raft.storage.RaftStorage;
import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.log.LogFailure;
import io.lockstep.controller.log.LogStateMachine;
import io.lockstep.controller.log.ReplicatedLog;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Implements the log with a running Atomix server. Any thread may call it, and its plain fields are
 * owned by the Raft thread.
 */
final class AtomixLog implements ReplicatedLog {
  private static final int HEARTBEATS_PER_TIMEOUT = 6;
  private static final Duration HAND_OVER_TIMEOUT = Duration.ofSeconds(3);
  private static final Duration HAND_OVER_POLL = Duration.ofMillis(10);
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(30);

  private final FixedMembership membership;
  private final Consumer<Throwable> onFailure;
  private final GrpcTransport transport;
  private final AtomixRaft raft;
  private final ExecutorService replaying = thread("lockstep-replay");
  private final ExecutorService writing = thread("lockstep-snapshot");
  private final SnapshotFiles snapshots;
  private final Replayer replayer;

  /**
   * The appends in flight. They are tracked because Atomix never completes some appends of a
   * deposed leader.
   */
  private final Map<Long, CompletableFuture<Void>> appends = new ConcurrentHashMap<>();

  private final AtomicLong numbers = new AtomicLong();
  private final AtomicBoolean stopped = new AtomicBoolean();
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile long ledTerm;
  private volatile CompletableFuture<Void> handingOver = CompletableFuture.allOf();
  private long lastIndexAtCheck;

  AtomixLog(
      LogEngine.Settings settings,
      FixedMembership membership,
      RaftStorage storage,
      LogStateMachine machine,
      Consumer<Throwable> onFailure) {
    this.membership = membership;
    this.onFailure = onFailure;
    transport = new GrpcTransport(membership, settings);
    raft = new AtomixRaft(membership.self(), transport.asProtocol(), storage, this::fail);
    raft.setElectionTimeout(settings.electionTimeout());
    raft.setHeartbeatInterval(settings.electionTimeout().dividedBy(HEARTBEATS_PER_TIMEOUT));
    snapshots = new SnapshotFiles(raft, writing, settings.snapshotEvery(), this::fail);
    replayer =
        new Replayer(raft, machine, snapshots, replaying, settings.snapshotEvery(), this::fail);
  }

  void start() throws IOException {
    if (membership.members().size() == 1
        && raft.getLogWriter().getLastIndex() < snapshots.index()) {
      throw replayer.damage("has a log that ends before its snapshot");
    }
    replayer.load();
    RequestFilter filter = new RequestFilter(raft, replayer, snapshots);
    raft.addRoleChangeListener(this::roleChanged);
    raft.call(
            () -> {
              raft.start(membership.members().keySet(), replayer);
              return CompletableFuture.allOf();
            })
        .join();
    raft.getThreadContext()
        .schedule(raft.getElectionTimeout(), raft.getElectionTimeout(), this::recoverStuckLeader);
    transport.listen(request -> raft.call(() -> filter.handle(request)));
  }

  @Override
  public CompletableFuture<Void> append(ByteString bytes) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    long number = numbers.incrementAndGet();
    appends.put(number, done);
    done.whenComplete((result, failure) -> appends.remove(number));
    if (stopped.get()) {
      done.completeExceptionally(notLeading());
      return done;
    }
    raft.call(
            () ->
                raft.getRole() == Role.LEADER && handingOver.isDone() && !done.isDone()
                    ? raft.getRaftRole().onOpenSession(EntryWrapper.of(bytes))
                    : CompletableFuture.failedFuture(notLeading()))
        .whenComplete(
            (answer, failure) -> {
              if (failure == null && answer.status() == RaftResponse.Status.OK) {
                done.complete(null);
              } else {
                done.completeExceptionally(failure == null ? notLeading() : failure);
              }
            });
    return done;
  }

  @Override
  public long leadingTerm() {
    long term = ledTerm;
    return !stopped.get() && term == replayer.term() && term == raft.getTerm() ? term : 0;
  }

  @Override
  public String leader() {
    RaftMember leader = raft.getLeader();
    return leader == null ? "" : leader.memberId().id();
  }

  @Override
  public SortedMap<String, String> members() {
    return membership.members();
  }

  @Override
  public CompletableFuture<Void> changeMembers(SortedMap<String, String> members) {
    return CompletableFuture.failedFuture(new LogFailure(FixedMembership.FIXED));
  }

  /**
   * Avoids Atomix's own transfer, which never checks that the successor has caught up, and may
   * hang.
   */
  @Override
  public CompletableFuture<Void> handOver(String node) {
    return raft.call(
        () -> {
          RaftMemberContext successor = raft.getCluster().getMemberState(MemberId.from(node));
          if (raft.getRole() != Role.LEADER || successor == null || !handingOver.isDone()) {
            return CompletableFuture.<Void>failedFuture(
                new IllegalStateException("this node cannot hand the lead to " + node));
          }
          handingOver =
              new CompletableFuture<Void>()
                  .orTimeout(HAND_OVER_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
          pollHandOver(successor, handingOver, false);
          return handingOver;
        });
  }

  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    stopped.set(true);
    transport.close();
    failAppends();
    replaying.shutdownNow();
    writing.shutdownNow();
    CountDownLatch ended = new CountDownLatch(1);
    raft.getThreadContext()
        .execute(
            () -> {
              try {
                raft.transition(Role.INACTIVE);
              } finally {
                raft.close();
                ended.countDown();
              }
            });
    try {
      // The folder may be opened again as soon as this returns.
      ended.await(CLOSE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
      writing.awaitTermination(CLOSE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void pollHandOver(
      RaftMemberContext successor, CompletableFuture<Void> done, boolean told) {
    String node = successor.getMember().memberId().id();
    if (leader().equals(node)) {
      done.complete(null);
    }
    if (done.isDone()) {
      return;
    }
    boolean tell =
        !told && ledTerm != 0 && successor.getMatchIndex() == raft.getLogWriter().getLastIndex();
    if (tell) {
      transport.send(node, new ElectionRequest(ledTerm));
    }
    raft.getThreadContext()
        .schedule(HAND_OVER_POLL, () -> pollHandOver(successor, done, told || tell));
  }

  /** Runs periodically, and frees a leader from two states in which Atomix would stay stuck. */
  private void recoverStuckLeader() {
    if (raft.getRole() == Role.LEADER) {
      if (raft.getCommitIndex() < lastIndexAtCheck && handingOver.isDone()) {
        // Atomix commits only on a response to entries, so a lost response needs another entry.
        raft.call(() -> raft.getRaftRole().onOpenSession(EntryWrapper.blank()));
      }
      for (RaftMemberContext follower : raft.getCluster().getRemoteMemberStates()) {
        if (follower.getMatchIndex() == 0 && follower.getSnapshotIndex() > 0) {
          // Atomix sends each snapshot only once, but the follower may have lost its folder since.
          follower.setSnapshotIndex(0);
        }
      }
    }
    lastIndexAtCheck = raft.getLogWriter().getLastIndex();
  }

  private void roleChanged(Role role) {
    boolean led = ledTerm != 0;
    ledTerm = role == Role.LEADER ? raft.getTerm() : 0;
    if (led && role != Role.LEADER) {
      failAppends();
    }
  }

  private void fail(Throwable cause) {
    if (!stopped.getAndSet(true)) {
      raft.getThreadContext().execute(() -> raft.transition(Role.INACTIVE));
      failAppends();
      onFailure.accept(cause);
    }
  }

  private void failAppends() {
    List.copyOf(appends.values()).forEach(append -> append.completeExceptionally(notLeading()));
  }

  private static Exception notLeading() {
    return new IllegalStateException("this node does not lead");
  }

  private static ExecutorService thread(String name) {
    return Executors.newSingleThreadExecutor(task -> new Thread(task, name));
  }
}
