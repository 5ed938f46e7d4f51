package io.lockstep.controller.master;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Report;
import io.lockstep.controller.cluster.EventLoop;
import io.lockstep.controller.cluster.LeaderLink;
import io.lockstep.controller.cluster.LocalNode;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.southbound.DeviceSession;
import io.lockstep.southbound.WriteOutcome;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;

/**
 * Probes the devices that their masters cannot reach, and offers to take over each device that this
 * node can reach. Owned by the master's loop.
 */
final class ReachabilityProber {
  /** Longer than a master's longest backoff, so that the master finds a returning device first. */
  private static final Duration INTERVAL = Backoff.AFTER_SILENCE.plusSeconds(1);

  private final LocalNode node;
  private final LeaderLink leader;
  private final DeviceSession.Connector connector;
  private final EventLoop loop;
  private final Set<String> probing = new HashSet<>();
  private final Set<String> reachedLastTime = new HashSet<>();

  ReachabilityProber(
      LocalNode node, LeaderLink leader, DeviceSession.Connector connector, EventLoop loop) {
    this.node = node;
    this.leader = leader;
    this.connector = connector;
    this.loop = loop;
  }

  void start() {
    loop.repeat(INTERVAL, this::round);
  }

  private void round() {
    State state = node.replica().state();
    Set<String> unreachable = new HashSet<>();
    for (Target target : state.targets().values()) {
      if (target.link().getDisconnected()
          && !target.master().equals(node.id())
          && leader.holdsLease()) {
        unreachable.add(target.name());
        if (probing.add(target.name())) {
          probe(target);
        }
      }
    }
    reachedLastTime.retainAll(unreachable);
  }

  private void probe(Target target) {
    String name = target.name();
    DeviceSession session = connector.open(target.spec(), () -> {});
    session
        .probe()
        .whenCompleteAsync(
            (answer, failure) -> {
              session.close();
              probing.remove(name);
              if (failure != null || answer.kind() != WriteOutcome.Kind.ACCEPTED) {
                reachedLastTime.remove(name);
              } else if (!reachedLastTime.add(name)) {
                Report.Builder reach =
                    Report.newBuilder()
                        .setTarget(name)
                        .setNode(node.id())
                        .setTask(Report.Task.REACH);
                leader.decide(Command.newBuilder().setReport(reach).build());
              }
            },
            loop);
  }
}
