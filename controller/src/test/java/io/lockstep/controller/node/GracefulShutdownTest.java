package io.lockstep.controller.node;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.cluster.LocalNode;
import io.lockstep.controller.core.state.Target;
import io.lockstep.simulator.Fleet;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("integration")
class GracefulShutdownTest {
  @TempDir Path folder;

  @Test
  void aLeaderThatStopsHasGivenAwayItsTargetsAndTheLead() throws Exception {
    try (Fleet fleet = Fleet.start(3);
        LocalCluster cluster = LocalCluster.start(folder, 3)) {
      cluster.api().add(fleet);
      String id = cluster.leader();
      LocalNode leaving = cluster.node(id).backend().node();
      eventually(() -> assertThat(leaving.replica().state().loadOf(id)).isEqualTo(1));

      new GracefulShutdown(cluster.node(id).backend()).handOver();

      assertThat(leaving.replica().state().targets().values())
          .map(Target::master)
          .doesNotContain(id, "");
      eventually(() -> assertThat(cluster.leader()).isNotEqualTo(id));
    }
  }
}
