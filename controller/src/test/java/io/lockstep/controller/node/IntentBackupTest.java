package io.lockstep.controller.node;

import static io.lockstep.controller.Intents.intent;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.v1.ResumeRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.Intents;
import io.lockstep.controller.LocalCluster;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("integration")
class IntentBackupTest {
  private static final String MOTD = "/system/motd";

  @Test
  void aRestoredClusterKnowsTheOwnersAndTheValuesFromBefore(@TempDir Path old, @TempDir Path fresh)
      throws IOException {
    try (Fleet fleet = Fleet.start(1)) {
      String name = fleet.device(0).name();
      Path backup;
      try (LocalCluster cluster = LocalCluster.start(old, 1)) {
        cluster.api().add(fleet);
        fleet.device(0).change(MOTD, "theirs");
        new Intents(cluster.api()).apply(intent("base", name, MOTD + "=ours"));
        backup = Files.write(old.resolve("backup"), Folders.backup(cluster.api()));
      }
      try (LocalCluster cluster = LocalCluster.planned(fresh, 1, options -> {})) {
        BackupRestore.restore(backup, cluster.data("n1"));
        cluster.startAll();
        Api api = cluster.api();
        api.cluster().resume(ResumeRequest.getDefaultInstance());
        assertThat(api.change(name, MOTD + "=other").getFailure().getMessage())
            .contains("'base' owns");
        new Intents(api).remove("base");
        assertThat(fleet.device(0).value(MOTD)).contains("theirs");
      }
    }
  }
}
