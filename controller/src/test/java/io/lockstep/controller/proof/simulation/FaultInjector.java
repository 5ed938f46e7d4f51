package io.lockstep.controller.proof.simulation;

import java.time.Duration;
import java.util.List;

/** Injects faults into nodes, the network and devices. Each fault ends by itself. */
final class FaultInjector {
  private static final List<Duration> CLOCK_JUMPS =
      List.of(Duration.ofSeconds(3), Duration.ofHours(1), Duration.ofDays(365));

  private final Cluster cluster;
  private final Scheduler scheduler;

  FaultInjector(Cluster cluster) {
    this.cluster = cluster;
    this.scheduler = cluster.scheduler;
  }

  /**
   * Each round enables only a few kinds of fault, so that the common kinds do not always mask the
   * rare ones.
   */
  void chooseFaults() {
    int oneIn = 2 + scheduler.below(4);
    for (Fault fault : Fault.values()) {
      if (scheduler.oneIn(oneIn) || fault == Fault.DEVICE_OUTAGE) {
        scheduler.setOdds(fault, fault.odds * (1 + scheduler.below(3)));
      }
    }
  }

  void act() {
    strikeNode(scheduler.anyOf(cluster.nodes()));
    strikeDevice(scheduler.anyOf(cluster.devices()));
    if (scheduler.strikes(Fault.POWER_CUT)) {
      cluster.nodes().forEach(this::crash);
    }
    if (scheduler.strikes(Fault.ELECTION)) {
      cluster.log.elect();
    }
  }

  private void strikeNode(FakeNode node) {
    if (scheduler.strikes(Fault.CRASH)) {
      crash(node);
    }
    if (scheduler.strikes(Fault.PAUSE)) {
      scheduler.note(node.id() + " pauses");
      node.host().pause(scheduler.millis(100, 5000));
    }
    if (scheduler.strikes(Fault.CLOCK_JUMP)) {
      Duration step = scheduler.anyOf(CLOCK_JUMPS).multipliedBy(scheduler.oneIn(2) ? 1 : -1);
      scheduler.note(node.id() + "'s wall clock jumps by " + step);
      node.host().jumpClock(step);
    }
    if (scheduler.strikes(Fault.SMALL_HEAP)) {
      long used = cluster.commitChecker.latest().heapUsage().configuration().total();
      scheduler.note(node.id() + " has little room for configuration");
      node.allowConfiguration(1 + used * (80 + scheduler.below(25)) / 100);
      scheduler.after(scheduler.millis(200, 3000), () -> node.allowConfiguration(0));
    }
    if (scheduler.strikes(Fault.PARTITION)) {
      scheduler.note(node.id() + " is cut off");
      cluster.network.partition(List.of(node.id()));
      scheduler.after(scheduler.millis(200, 6000), () -> cluster.network.partition(List.of()));
    }
    if (!node.owesLateReport && scheduler.strikes(Fault.DRAIN)) {
      node.stopping = true;
      scheduler.note(node.id() + " drains");
      node.link().drain();
      scheduler.after(scheduler.millis(200, 2000), () -> crash(node));
    }
  }

  /**
   * A node may not die between a late Set and its report: that is the documented limit of the
   * lease.
   */
  private void crash(FakeNode node) {
    if (node.host().isAlive() && !node.owesLateReport) {
      scheduler.note(node.id() + " crashes");
      node.host().die();
      scheduler.after(scheduler.millis(50, 4000), () -> cluster.start(node.id()));
    }
  }

  private void strikeDevice(FakeDevice device) {
    if (scheduler.strikes(Fault.DEVICE_RESTART)) {
      scheduler.note(device.name() + " restarts");
      device.restart();
    }
    if (scheduler.strikes(Fault.IDLE_CONNECTION_CLOSED)) {
      scheduler.note(device.name() + " closes its connections");
      device.dropConnections();
    }
    if (scheduler.strikes(Fault.DEVICE_OUTAGE)) {
      scheduler.note(device.name() + " goes down");
      device.setDown(true);
      scheduler.after(scheduler.millis(200, 3000), () -> device.setDown(false));
    }
    if (scheduler.strikes(Fault.DEVICE_CUT_FROM_NODE)) {
      String node = scheduler.anyOf(cluster.nodes()).id();
      scheduler.note(device.name() + " is cut from " + node);
      device.cutFrom(node);
      scheduler.after(scheduler.millis(1000, 15_000), () -> device.cutFrom.remove(node));
    }
  }
}
