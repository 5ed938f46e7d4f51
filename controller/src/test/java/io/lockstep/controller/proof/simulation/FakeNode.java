package io.lockstep.controller.proof.simulation;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Lease;
import io.lockstep.api.log.Progress;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.cluster.ConsistentReads;
import io.lockstep.controller.cluster.EventLoop;
import io.lockstep.controller.cluster.Leader;
import io.lockstep.controller.cluster.LeaderLink;
import io.lockstep.controller.cluster.LeaderRpc;
import io.lockstep.controller.cluster.LeaseTiming;
import io.lockstep.controller.cluster.LocalNode;
import io.lockstep.controller.cluster.Replica;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.log.ReplicatedLog;
import io.lockstep.controller.master.Master;
import io.lockstep.controller.proof.Commands;
import io.lockstep.model.Lab;
import io.lockstep.southbound.DeviceSession;
import java.util.concurrent.CompletableFuture;

/** One run of a node: the production leader, link, replica, reads and master, on fake ports. */
final class FakeNode {
  private final Host host;
  private final EventLoop io;
  private final LocalNode localNode;
  private final Leader leader;
  private final LeaderLink link;
  private final ConsistentReads reads;

  /**
   * Whether the node paused between a lease check and a send, and may still owe the report of that
   * late Set.
   */
  boolean owesLateReport;

  /** The node is draining and will stop, so it must not be made to send a late Set. */
  boolean stopping;

  FakeNode(Cluster cluster, String id, long incarnation) {
    host = new Host(cluster.scheduler);
    io = host.loop();
    Replica replica = new Replica();
    replica.onChange(
        () -> cluster.scheduler.check(() -> cluster.commitChecker.replicated(replica.state())));
    ReplicatedLog log = cluster.log.open(id, host, replica);
    localNode = new LocalNode(id, id, incarnation, log, replica, host.loop(), LeaseTiming.DEFAULT);
    leader = new Leader(localNode, cluster.decider, host.loop(), Commands::founding);
    link =
        new LeaderLink(
            localNode,
            to ->
                new InterceptedLeader(
                    cluster, to.equals(id) ? leader : cluster.network.between(this, to)));
    reads = new ConsistentReads(localNode, link);
    leader.start();
    link.start();
    DeviceSession.Connector connector =
        (target, onLost) -> new FakeSession(cluster, this, cluster.device(target), onLost);
    new Master(
            localNode,
            link,
            connector,
            host.loop(),
            host.loop(),
            (state, target) -> Lab.schema(),
            outcome -> {})
        .start();
  }

  void allowConfiguration(long bytes) {
    localNode.allowConfiguration(bytes);
  }

  String id() {
    return localNode.id();
  }

  long incarnation() {
    return localNode.identity().getIncarnation();
  }

  State state() {
    return localNode.replica().state();
  }

  Host host() {
    return host;
  }

  /** The thread on which messages come and go. */
  EventLoop io() {
    return io;
  }

  Leader leader() {
    return leader;
  }

  LeaderLink link() {
    return link;
  }

  ConsistentReads reads() {
    return reads;
  }

  /** Lets a test answer commands in place of the leader. */
  private record InterceptedLeader(Cluster cluster, LeaderRpc real) implements LeaderRpc {
    @Override
    public CompletableFuture<Result> decide(Command command) {
      return cluster
          .answerInstead
          .apply(command)
          .map(CompletableFuture::completedFuture)
          .orElseGet(() -> real.decide(command));
    }

    @Override
    public CompletableFuture<Lease> heartbeat(StoredMember member) {
      return real.heartbeat(member);
    }

    @Override
    public CompletableFuture<Progress> progress() {
      return real.progress();
    }
  }
}
