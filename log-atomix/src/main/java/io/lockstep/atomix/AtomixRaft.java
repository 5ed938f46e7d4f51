package io.lockstep.atomix;

import static java.util.Objects.requireNonNull;

import io.atomix.cluster.ClusterMembershipEventListener;
import io.atomix.cluster.ClusterMembershipService;
import io.atomix.cluster.Member;
import io.atomix.cluster.MemberId;
import io.atomix.primitive.impl.DefaultPrimitiveTypeRegistry;
import io.atomix.protocols.raft.RaftServer.Role;
import io.atomix.protocols.raft.cluster.RaftMember;
import io.atomix.protocols.raft.cluster.impl.DefaultRaftMember;
import io.atomix.protocols.raft.impl.RaftContext;
import io.atomix.protocols.raft.impl.RaftServiceManager;
import io.atomix.protocols.raft.protocol.RaftServerProtocol;
import io.atomix.protocols.raft.storage.RaftStorage;
import io.atomix.protocols.raft.storage.system.Configuration;
import io.atomix.storage.StorageException;
import io.atomix.utils.concurrent.ThreadContextFactory;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Atomix's Raft server, without its state machine and with its violations of Raft fixed. All its
 * state is owned by the Raft thread; use {@link #call} to run there.
 *
 * <p>Atomix's own state machine continues after an entry fails, and completes a snapshot that it
 * could not write. Here it never receives an entry, so it takes no snapshots either.
 */
final class AtomixRaft extends RaftContext {
  private static final ThreadContextFactory NO_SERVICES =
      () -> {
        throw new IllegalStateException("no Atomix service runs here");
      };

  /** The replacement for Atomix's state machine. */
  interface Replay {
    /** Signals that more entries are committed. */
    void wake();

    /** Completes with the index once that entry is replayed. */
    CompletableFuture<Long> reached(long index);
  }

  private final Consumer<Throwable> onFailure;
  private final Manager manager = new Manager();
  private @Nullable Replay replay;

  AtomixRaft(
      String node,
      RaftServerProtocol protocol,
      RaftStorage storage,
      Consumer<Throwable> onFailure) {
    super(
        node,
        MemberId.from(node),
        new NoGossip(node),
        protocol,
        storage,
        new DefaultPrimitiveTypeRegistry(List.of()),
        NO_SERVICES,
        false);
    this.onFailure = onFailure;
  }

  /** Runs a task on the Raft thread, and reports a disk failure, which Atomix would only log. */
  <T> CompletableFuture<T> call(Supplier<CompletableFuture<T>> task) {
    return CompletableFuture.supplyAsync(task, getThreadContext())
        .thenCompose(Function.identity())
        .whenComplete(
            (answer, failure) -> {
              if (failure != null && failure.getCause() instanceof StorageException broken) {
                onFailure.accept(broken);
              }
            });
  }

  void start(Set<String> nodes, Replay replayer) {
    replay = replayer;
    // A crash may have left an empty last segment, which Atomix takes for an empty log.
    getLogWriter().truncate(getLogWriter().getLastIndex());
    if (getLastVotedFor() == null) {
      // A crash inside setLeader may have lost a vote, so vote for no other node in this term.
      setLastVotedFor(getCluster().getMember().memberId());
    }
    Instant now = Instant.now();
    List<RaftMember> members = new ArrayList<>();
    nodes.forEach(
        id -> members.add(new DefaultRaftMember(MemberId.from(id), RaftMember.Type.ACTIVE, now)));
    getCluster().configure(new Configuration(0, 0, now.toEpochMilli(), members));
    transition(nodes.size() == 1 ? Role.CANDIDATE : Role.FOLLOWER);
  }

  /** Steps down on a later term. On some requests Atomix adopts the term and keeps leading. */
  @Override
  public void setTerm(long term) {
    boolean deposed = term > getTerm() && getRole() == Role.LEADER;
    super.setTerm(term);
    if (deposed) {
      transition(Role.FOLLOWER);
    }
  }

  /** Atomix forgets its vote whenever the leader changes, and so could vote twice in one term. */
  @Override
  public void setLeader(@Nullable MemberId leader) {
    MemberId vote = getLastVotedFor();
    super.setLeader(leader);
    if (vote != null && getLastVotedFor() == null) {
      setLastVotedFor(vote);
    }
  }

  /**
   * Closes the followers' log readers. A new leader opens new ones, and would leak the old buffers.
   */
  @Override
  public void transition(Role role) {
    if (role == Role.LEADER && getRole() != Role.LEADER) {
      getCluster().getRemoteMemberStates().forEach(member -> member.getLogReader().close());
    }
    super.transition(role);
  }

  /** Flushes on commit. Atomix has a setting for that, which never reaches its journal. */
  @Override
  public long setCommitIndex(long index) {
    try {
      if (index > getCommitIndex()) {
        getLogWriter().flush();
        requireNonNull(replay).wake();
      }
      return super.setCommitIndex(index);
    } catch (StorageException flushFailed) {
      onFailure.accept(flushFailed);
      throw flushFailed;
    }
  }

  /** Always ready, because in Atomix a follower that is not ready never calls an election. */
  @Override
  public RaftContext.State getState() {
    return RaftContext.State.READY;
  }

  @Override
  public RaftServiceManager getServiceManager() {
    return manager;
  }

  private final class Manager extends RaftServiceManager {
    Manager() {
      super(AtomixRaft.this, getThreadContext(), NO_SERVICES);
    }

    @Override
    public void applyAll(long index) {
      // Replay follows the commit index by itself.
    }

    @Override
    @SuppressWarnings("unchecked") // The answer to a request for a session is its index.
    public <T> CompletableFuture<T> apply(long index) {
      return (CompletableFuture<T>) requireNonNull(replay).reached(index);
    }

    /** Atomix calls this when the disk has no room for another segment. */
    @Override
    public CompletableFuture<Void> compact() {
      IOException full = new IOException("No space left on device: " + getStorage().directory());
      onFailure.accept(full);
      return CompletableFuture.failedFuture(full);
    }
  }

  /** A membership service that does nothing. Raft's own timeouts detect failed nodes. */
  private record NoGossip(String node) implements ClusterMembershipService {
    @Override
    public Member getLocalMember() {
      return Member.builder(node).build();
    }

    @Override
    public Set<Member> getMembers() {
      return Set.of();
    }

    @Override
    public @Nullable Member getMember(MemberId id) {
      return null;
    }

    @Override
    public void addListener(ClusterMembershipEventListener listener) {}

    @Override
    public void removeListener(ClusterMembershipEventListener listener) {}
  }
}
