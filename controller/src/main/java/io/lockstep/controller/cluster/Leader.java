package io.lockstep.controller.cluster;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Lease;
import io.lockstep.api.log.Progress;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.core.Decider;
import io.lockstep.controller.core.state.State;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This node as a leader: it takes up the role when the log says so, and refuses all else. */
public final class Leader implements Peer {
  private static final Logger LOG = LoggerFactory.getLogger(Leader.class);
  private static final Command TICK = Command.newBuilder().setTick(true).build();

  private final Seat node;
  private final Decider decider;
  private final Loop deciding;
  private final Supplier<List<Command>> founding;
  private final Barrier barrier;
  private volatile @Nullable Sequencer sequencer;

  // Owned by the pulse loop.
  private @Nullable Leases leases;
  private String predecessor = "";
  private CompletableFuture<Result> tick =
      CompletableFuture.completedFuture(Result.getDefaultInstance());

  /**
   * @param deciding the loop on which commands are decided, which may take long
   * @param founding the commands that create the cluster, should this node be its first leader
   */
  public Leader(Seat node, Decider decider, Loop deciding, Supplier<List<Command>> founding) {
    this.node = node;
    this.decider = decider;
    this.deciding = deciding;
    this.founding = founding;
    this.barrier = new Barrier(node.log());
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
          return leases.heartbeat(member);
        },
        node.pulse());
  }

  @Override
  public CompletableFuture<Progress> progress() {
    return barrier
        .pass()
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
    if (sequencer == null && term != 0) {
      takeOffice(term);
    } else if (leases != null) {
      leases.pulse();
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private void takeOffice(long term) {
    LOG.info("This node leads, in the log's term {}", term);
    long electedBy = node.pulse().nanos();
    Sequencer fresh = new Sequencer(node, term, decider, barrier, deciding);
    sequencer = fresh;
    fresh
        .open(founding)
        .thenAcceptAsync(
            opened -> {
              if (sequencer == fresh) {
                leases = new Leases(node, fresh, barrier, opened, electedBy, predecessor);
              }
            },
            node.pulse());
  }

  /** Lets the core see time pass. It writes nothing unless something has fallen due. */
  private void tick() {
    if (sequencer != null && tick.isDone()) {
      tick = sequencer.submit(TICK);
    }
  }

  private NoLeader notLeading() {
    return new NoLeader("node " + node.id() + " does not lead");
  }
}
