package io.lockstep.controller.proof.simulation;

import java.util.List;

/** Injects faults into nodes, the network and devices. Each fault ends by itself. */
final class Saboteur {
  private final Cluster cluster;
  private final Agenda agenda;

  Saboteur(Cluster cluster) {
    this.cluster = cluster;
    this.agenda = cluster.agenda;
  }

  /** Each round enables only a few kinds of fault, so that the common kinds do not always mask the rare ones. */
  void chooseFaults() {
    int oneIn = 2 + agenda.below(4);
    for (Fault fault : Fault.values()) {
      if (agenda.oneIn(oneIn) || fault == Fault.DEVICE_OUTAGE) {
        agenda.setOdds(fault, fault.odds * (1 + agenda.below(3)));
      }
    }
  }

  void act() {
    strikeNode(agenda.anyOf(cluster.nodes()));
    strikeDevice(agenda.anyOf(cluster.devices()));
    if (agenda.strikes(Fault.POWER_CUT)) {
      cluster.nodes().forEach(this::crash);
    }
    if (agenda.strikes(Fault.ELECTION)) {
      cluster.log.elect();
    }
  }

  private void strikeNode(FakeNode node) {
    if (agenda.strikes(Fault.CRASH)) {
      crash(node);
    }
    if (agenda.strikes(Fault.PAUSE)) {
      agenda.note(node.id() + " pauses");
      node.host().pause(agenda.millis(100, 5000));
    }
    if (agenda.strikes(Fault.PARTITION)) {
      agenda.note(node.id() + " is cut off");
      cluster.network.partition(List.of(node.id()));
      agenda.after(agenda.millis(200, 6000), () -> cluster.network.partition(List.of()));
    }
    if (!node.owesLateReport && agenda.strikes(Fault.DRAIN)) {
      node.stopping = true;
      agenda.note(node.id() + " drains");
      node.link().drain();
      agenda.after(agenda.millis(200, 2000), () -> crash(node));
    }
  }

  /** A node may not die between a late Set and its report: that is the documented limit of the lease. */
  private void crash(FakeNode node) {
    if (node.host().isAlive() && !node.owesLateReport) {
      agenda.note(node.id() + " crashes");
      node.host().die();
      agenda.after(agenda.millis(50, 4000), () -> cluster.start(node.id()));
    }
  }

  private void strikeDevice(FakeDevice device) {
    if (agenda.strikes(Fault.DEVICE_RESTART)) {
      agenda.note(device.name() + " restarts");
      device.restart();
    }
    if (agenda.strikes(Fault.IDLE_CONNECTION_CLOSED)) {
      agenda.note(device.name() + " closes its connections");
      device.dropConnections();
    }
    if (agenda.strikes(Fault.DEVICE_OUTAGE)) {
      agenda.note(device.name() + " goes down");
      device.setDown(true);
      agenda.after(agenda.millis(200, 3000), () -> device.setDown(false));
    }
    if (agenda.strikes(Fault.DEVICE_CUT_FROM_NODE)) {
      String node = agenda.anyOf(cluster.nodes()).id();
      agenda.note(device.name() + " is cut from " + node);
      device.cutFrom(node);
      agenda.after(agenda.millis(1000, 15_000), () -> device.cutFrom.remove(node));
    }
  }
}
