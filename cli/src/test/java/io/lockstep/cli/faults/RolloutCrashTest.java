package io.lockstep.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.cli.Processes;
import io.lockstep.cli.Shell;
import io.lockstep.cli.process.ChildProcess;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Real processes, of which the operator's command and the leader are killed during a rollout. */
@Tag("integration")
@Tag("long")
@EnabledOnOs(OS.LINUX)
class RolloutCrashTest {
  private static final int DEVICES = 6;
  private static final String PORT = "/interfaces/interface[name=eth1]";

  /** The third of four waves breaks a device. */
  private static final String CHANGE =
      """
      changes:
        - {targets: '*', updates: {/system/motd: hello}}
        - {targets: device-4, updates: {'/interfaces/interface[name=eth1]/enabled': false}}
      """;

  @TempDir Path folder;

  @Test
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  void theClusterGoesOnAloneAndUndoesTheWaveThatBreaksADevice() throws IOException {
    try (Fleet fleet = Fleet.start(DEVICES);
        Nodes nodes = new Nodes(folder, fleet.devices().stream().map(Device::port).toList());
        Processes laptop = new Processes(folder)) {
      nodes.mend();
      nodes.awaitWhole();
      Shell shell = Shell.at(String.join(",", nodes.addresses()));
      for (Device device : fleet.devices()) {
        shell.ok(
            "target add %s --device %s.test:%d --model demo --insecure --no-import"
                .formatted(device.name(), Nodes.DEVICES, device.port()));
      }
      shell.ok("set --target * --update " + PORT + "/mtu=1500");

      // The second wave cannot end before the kills.
      Device slow = fleet.device(1);
      slow.commitSlowly(Duration.ofHours(1));
      ChildProcess command =
          laptop.start(
              "command",
              "apply %s --waves 1,2 --checks %s --settle 0 --soak 200ms --timeout 2m --address %s"
                  .formatted(
                      Files.writeString(folder.resolve("change.yaml"), CHANGE),
                      Shell.PROJECT.resolve("examples/checks.yaml"),
                      String.join(",", nodes.addresses())));
      laptop.awaitOutput("command", "wave 2 of 4  transaction");

      String leader = nodes.awaitWhole();
      List<String> leaderFirst = new ArrayList<>(List.of(nodes.address(leader)));
      Nodes.others(leader).forEach(id -> leaderFirst.add(nodes.address(id)));
      try (Shell.Job colleague = Shell.at(String.join(",", leaderFirst)).start("rollout watch 1")) {
        nodes.eventually(() -> assertThat(colleague.output()).contains("wave 2 of 4"));
        command.kill();
        nodes.kill(List.of(leader));
        slow.heal();

        nodes.eventually(() -> assertThat(colleague.output()).containsAnyOf("error:", "paused"));
        assertThat(colleague.output().lines().filter(line -> line.startsWith("  wave")))
            .as(colleague.output())
            .containsExactlyInAnyOrder(
                "  wave 1 of 4  transaction 2 on device-1",
                "  wave 1 of 4  passed",
                "  wave 2 of 4  transaction 3 on device-2, device-3",
                "  wave 2 of 4  passed",
                "  wave 3 of 4  transaction 4 on device-4, device-5",
                "  wave 3 of 4  failed: ports stay up",
                "  wave 3 of 4  undone",
                "  wave 2 of 4  undone",
                "  wave 1 of 4  undone");
      }

      assertThat(shell.fails(1, "rollout watch 1")).contains("ports stay up", "device-4");
      assertThat(shell.json("tx list"))
          .map(transaction -> transaction.get("refersTo").asLong())
          .as("the first change, three waves, and their rollbacks from the newest")
          .containsExactly(0L, 0L, 0L, 0L, 4L, 3L, 2L);
      assertThat(fleet.devices()).map(Device::json).containsOnly(fleet.device(DEVICES - 1).json());
      assertThat(fleet.device(DEVICES - 1).sets())
          .noneMatch(set -> set.request().toString().contains("hello"));
    }
  }
}
