package io.lockstep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.cli.fleet.FleetInventory;
import io.lockstep.controller.LocalCluster;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs every command of the page on rollouts, on one node that is set up as the demo leaves it. */
@Tag("integration")
@Tag("long")
class RolloutsPageTest {
  private static final int DEMO_TRANSACTIONS = 28;

  @Test
  void thePageHolds(@TempDir Path folder) throws IOException {
    List<Transcript> steps =
        Transcript.of(Files.readString(Shell.PROJECT.resolve("docs/rollouts.md")));
    assertThat(steps).hasSizeGreaterThan(8);
    try (LocalCluster cluster = LocalCluster.start(folder.resolve("data"), 1);
        Fleet fleet = Fleet.of(20).controlPort(0).start()) {
      Shell shell =
          Shell.at(cluster.addresses())
              .with("LOCKSTEP_FLEET", fleet.controlAddress().orElseThrow());
      imitateTheDemo(shell, fleet, folder.resolve("fleet.csv"));
      for (Transcript step : steps) {
        StringWriter printed = new StringWriter();
        String command = step.command().replace("examples/", Shell.PROJECT + "/examples/");
        int exit = shell.run(printed, printed, false, command);
        // A command says what it waits for only if the wait is long, as it can be on a busy
        // machine.
        step.check(printed.toString().replaceAll("(?m)^  waiting for .*\n", ""));
        assertThat(exit).as(step.command()).isEqualTo(step.exit());
      }
    }
  }

  private static void imitateTheDemo(Shell shell, Fleet fleet, Path inventory) throws IOException {
    FleetInventory.write(
        inventory,
        fleet,
        "demo",
        "",
        true,
        at -> (at < 4 ? "role=spine" : "role=leaf") + (at % 2 == 0 ? " site=ams" : " site=fra"));
    shell.ok("target add --file " + inventory);
    String change = "set --target * --update /interfaces/interface[name=eth1]/mtu=9000";
    shell.ok(change + " --waves 100% --soak 0");
    long last;
    do {
      last = shell.json(change).get("index").longValue();
    } while (last < DEMO_TRANSACTIONS);
  }
}
