package io.lockstep.controller.northbound.view;

import io.lockstep.api.log.StoredMember;
import io.lockstep.api.v1.ClusterStatus;
import io.lockstep.controller.cluster.LeaderLink;
import io.lockstep.controller.cluster.LocalNode;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.state.State;
import java.util.Objects;
import java.util.SortedMap;

/** The cluster's status as this node sees it. */
public final class ClusterViews {
  private final LocalNode self;
  private final LeaderLink leader;
  private final String engine;

  public ClusterViews(LocalNode self, LeaderLink leader, String engine) {
    this.self = self;
    this.leader = leader;
    this.engine = engine;
  }

  /** A node that is cut off from the leader reports only itself as live. */
  public ClusterStatus status() {
    return status(self.log().members());
  }

  public ClusterStatus status(SortedMap<String, String> logAddresses) {
    State state = self.replica().state();
    boolean cutOff = leader.isCutOff();
    ClusterStatus.Builder status =
        ClusterStatus.newBuilder()
            .setLeader(cutOff ? "" : self.log().leader())
            .setClusterId(state.cluster().getId())
            .setNode(self.id())
            .setEngine(engine)
            .setPaused(state.cluster().getPaused())
            .setLastTransaction(state.lastTransaction())
            .setFormat(state.format())
            .setUnfinished(state.open().size());
    logAddresses.forEach(
        (id, logAddress) -> {
          StoredMember member =
              Objects.requireNonNullElse(
                  state.members().get(id), StoredMember.getDefaultInstance());
          status.addNodes(
              ClusterStatus.Node.newBuilder()
                  .setId(id)
                  .setAddress(
                      id.equals(self.id()) ? self.identity().getAddress() : member.getAddress())
                  .setLogAddress(logAddress)
                  .setLive(cutOff ? id.equals(self.id()) : member.getLive())
                  .setFormat(member.getId().isEmpty() ? 0 : FormatLevel.of(member))
                  .setTargets(state.loadOf(id)));
        });
    return status.build();
  }
}
