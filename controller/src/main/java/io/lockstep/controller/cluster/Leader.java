package io.lockstep.controller.cluster;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Lease;
import io.lockstep.api.log.Progress;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.core.command.Decider;
import io.lockstep.controller.core.state.State;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The leader role of this node. It starts when the log elects this node. At all other times every
 * request fails with {@link NoLeader}.
 */
public final class Leader implements LeaderRpc {
  private static final Logger LOG = LoggerFactory.getLogger(Leader.class);
  private static final Command TICK = Command.newBuilder().setTick(true).build();

  private final LocalNode node;
  private final Decider decider;
  private final EventLoop deciding;
  private final ClusterSource source;
  private final LeadershipProof leadershipProof;
  private volatile @Nullable Sequencer sequencer;
  private volatile String leaving = "";

  // Owned by the pulse loop.
  private @Nullable Leases leases;
  private long arrivals = -1;

  /** The time since which the log has delivered nothing to this node. */
  private long quietSince;

  private String predecessor = "";
  private CompletableFuture<Result> tick =
      CompletableFuture.completedFuture(Result.getDefaultInstance());

  /**
   * @param deciding the loop on which commands are decided, which may be slow
   * @param source what the cluster is created from, if this node is its first leader
   */
  public Leader(LocalNode node, Decider decider, EventLoop deciding, ClusterSource source) {
    this.node = node;
    this.decider = decider;
    this.deciding = deciding;
    this.source = source;
    this.leadershipProof = new LeadershipProof(node.log());
  }

  public void start() {
    node.pulse().repeat(node.timing().pulse(), this::pulse);
    node.pulse().repeat(node.timing().heartbeat(), this::tick);
  }

  @Override
  public CompletableFuture<Result> decide(Command command) {
    Sequencer current = sequencer;
    return current == null ? CompletableFuture.failedFuture(notLeading()) : current.submit(command);
  }

  @Override
  public CompletableFuture<Lease> heartbeat(StoredMember member) {
    return CompletableFuture.supplyAsync(
        () -> {
          if (leases == null) {
            throw notLeading();
          }
          return leases.heartbeat(
              member.getId().equals(leaving)
                  ? member.toBuilder().setDraining(true).build()
                  : member);
        },
        node.pulse());
  }

  /** Gives a node's targets to others, as if the node had asked for that. An empty id ends it. */
  public void drain(String id) {
    leaving = id;
  }

  @Override
  public CompletableFuture<Progress> progress() {
    if (sequencer == null) {
      // Do not append a blank frame yet: it would be mistaken for one from the previous leader.
      return CompletableFuture.failedFuture(notLeading());
    }
    return leadershipProof
        .prove()
        .thenApply(
            done -> {
              State state = node.replica().state();
              if (!state.isCreated()) {
                throw notLeading();
              }
              return Progress.newBuilder()
                  .setVersion(state.version())
                  .setLastTransaction(state.lastTransaction())
                  .build();
            });
  }

  private void pulse() {
    if (sequencer != null && sequencer.isOver()) {
      sequencer.end();
      sequencer = null;
      leases = null;
      predecessor = "";
      LOG.info("This node no longer leads");
    }
    long term = node.log().leadingTerm();
    String leader = node.log().leader();
    if (!leader.isEmpty() && !leader.equals(node.id())) {
      predecessor = leader;
    }
    long arrived = node.replica().arrivals();
    if (arrived != arrivals) {
      arrivals = arrived;
      quietSince = node.pulse().nanos();
    }
    if (sequencer == null && term != 0) {
      startLeading(term);
    } else if (leases != null) {
      leases.pulse();
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private void startLeading(long term) {
    LOG.info("This node leads, in the log's term {}", term);
    long electedBy = node.pulse().nanos();
    // This node has replayed all that earlier leaders wrote, so their leases count from quietSince
    // at the latest. The exception is the leader of a one-node cluster, which proves its leadership
    // without writing. So use quietSince only if this run of the node is already a recorded member.
    boolean joined = node.identity().equals(node.replica().state().members().get(node.id()));
    Leases.LeaderChange change =
        new Leases.LeaderChange(predecessor, joined ? quietSince : electedBy, electedBy);
    Sequencer fresh = new Sequencer(node, term, decider, leadershipProof, deciding);
    sequencer = fresh;
    fresh
        .open(source)
        .thenAcceptAsync(
            opened -> {
              if (sequencer == fresh) {
                leases = new Leases(node, fresh, leadershipProof, opened, change);
              }
            },
            node.pulse());
  }

  /**
   * Lets the core act on deadlines and retention. A tick writes nothing unless something is due.
   */
  private void tick() {
    if (sequencer != null && tick.isDone()) {
      tick = sequencer.submit(TICK);
    }
  }

  private NoLeader notLeading() {
    return new NoLeader("node " + node.id() + " does not lead");
  }
}
