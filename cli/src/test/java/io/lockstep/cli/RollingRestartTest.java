package io.lockstep.cli;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.controller.LocalCluster;
import io.lockstep.simulator.Fleet;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("integration")
class RollingRestartTest {
  @TempDir Path folder;

  @Test
  void noCommandFailsOrCountsTwiceAndAFollowerMissesNoEvent() throws Exception {
    try (LocalCluster cluster = LocalCluster.start(folder, 3);
        Fleet fleet = Fleet.start(1)) {
      Shell shell = Shell.at(cluster.addresses());
      shell.ok(
          "target add a --model demo --insecure --no-import --device " + fleet.device(0).address());
      AtomicBoolean restarting = new AtomicBoolean(true);
      try (Shell.Job events = shell.start("events --follow --consumer test --format json")) {
        CompletableFuture<Integer> changes =
            CompletableFuture.supplyAsync(
                () -> change(shell, restarting), work -> new Thread(work).start());
        try {
          for (String id : cluster.ids()) {
            cluster.stop(id);
            cluster.startAll();
          }
          cluster.kill(cluster.leader());
        } finally {
          restarting.set(false);
        }
        int count = changes.get();
        assertThat(fleet.device(0).value("/system/motd")).contains(Integer.toString(count));
        assertThat(shell.json("tx list")).hasSize(count);
        String all = shell.ok("events --format json");
        eventually(() -> assertThat(events.output()).startsWith(all));
      }
    }
  }

  /** Goes on for one change after the last fault. */
  private static int change(Shell shell, AtomicBoolean restarting) {
    int count = 0;
    boolean more;
    do {
      more = restarting.get();
      count++;
      assertThat(
              shell.json("set --target a --update /system/motd=" + count).get("index").intValue())
          .isEqualTo(count);
    } while (more);
    return count;
  }
}
