package io.lockstep.controller.northbound.view;

import io.lockstep.api.log.StoredMember;
import io.lockstep.api.v1.ClusterStatus;
import io.lockstep.controller.cluster.LocalNode;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.Backend;
import java.util.Objects;
import java.util.SortedMap;

/** The cluster's status as this node sees it. */
public final class ClusterViews {
  private final Backend backend;
  private final String engine;

  public ClusterViews(Backend backend, String engine) {
    this.backend = backend;
    this.engine = engine;
  }

  /** A node that is cut off from the leader reports only itself as live. */
  public ClusterStatus status() {
    return status(backend.node().log().members());
  }

  public ClusterStatus status(SortedMap<String, String> logAddresses) {
    State state = backend.state();
    LocalNode self = backend.node();
    boolean cutOff = backend.leader().isCutOff();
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
