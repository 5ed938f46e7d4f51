package io.lockstep.controller.proof.simulation;

import io.lockstep.controller.cluster.Leader;
import io.lockstep.controller.cluster.LeaderLink;
import io.lockstep.controller.cluster.Loop;
import io.lockstep.controller.cluster.Reads;
import io.lockstep.controller.cluster.Replica;
import io.lockstep.controller.cluster.Seat;
import io.lockstep.controller.cluster.Timing;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.log.ReplicatedLog;
import io.lockstep.controller.master.Master;
import io.lockstep.controller.proof.Commands;
import io.lockstep.model.Lab;
import io.lockstep.southbound.DeviceSession;

/** One run of a node: the production leader, link, replica, reads and master, on fake ports. */
final class FakeNode {
  private final Host host;
  private final Loop io;
  private final Seat seat;
  private final Leader leader;
  private final LeaderLink link;
  private final Reads reads;

  /** Whether it has paused between a look at its lease and a send, and may not have said so yet. */
  boolean owesLateReport;

  /** It drains and will stop, so it must not come to owe one. */
  boolean stopping;

  FakeNode(Cluster cluster, String id, long incarnation) {
    host = new Host(cluster.agenda);
    io = host.loop();
    Replica replica = new Replica();
    replica.onChange(() -> cluster.agenda.check(() -> cluster.audit.replicated(replica.state())));
    ReplicatedLog log = cluster.log.open(id, host, replica);
    seat = new Seat(id, id, incarnation, log, replica, host.loop(), Timing.DEFAULT);
    leader = new Leader(seat, cluster.decider, host.loop(), Commands::founding);
    link = new LeaderLink(seat, to -> to.equals(id) ? leader : cluster.network.between(this, to));
    reads = new Reads(seat, link);
    leader.start();
    link.start();
    DeviceSession.Connector connector =
        (target, onLost) -> new FakeSession(cluster, this, cluster.device(target), onLost);
    new Master(
            seat,
            link,
            connector,
            host.loop(),
            host.loop(),
            (state, target) -> Lab.schema(),
            outcome -> {})
        .start();
  }

  String id() {
    return seat.id();
  }

  long incarnation() {
    return seat.identity().getIncarnation();
  }

  State state() {
    return seat.replica().state();
  }

  Host host() {
    return host;
  }

  /** The thread on which messages come and go. */
  Loop io() {
    return io;
  }

  Leader leader() {
    return leader;
  }

  LeaderLink link() {
    return link;
  }

  Reads reads() {
    return reads;
  }
}
