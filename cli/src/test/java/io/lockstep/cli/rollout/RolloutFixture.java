package io.lockstep.cli.rollout;

import com.fasterxml.jackson.databind.JsonNode;
import io.lockstep.cli.Shell;
import io.lockstep.cli.fleet.FleetInventory;
import io.lockstep.controller.LocalCluster;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** One node for a test class, and for each test four new targets whose port eth1 is up. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("integration")
abstract class RolloutFixture {
  static final String PORT = "/interfaces/interface[name=eth1]";
  static final String MOTD = "/system/motd";
  static final String CHECKS = " --checks " + Shell.PROJECT.resolve("examples/checks.yaml");
  static final String QUICK = " --settle 0 --soak 10ms";

  Path folder;
  Fleet fleet;
  Shell shell;
  LocalCluster cluster;

  @BeforeAll
  void startNode(@TempDir Path scratch) {
    folder = scratch;
    cluster = LocalCluster.start(folder.resolve("data"), 1);
  }

  /** The first two devices are in the site ams, and the others in fra. */
  @BeforeEach
  void addTargets() throws IOException {
    fleet = Fleet.of(4).controlPort(0).start();
    shell =
        Shell.at(cluster.addresses()).with("LOCKSTEP_FLEET", fleet.controlAddress().orElseThrow());
    Path inventory = folder.resolve("fleet.csv");
    FleetInventory.write(
        inventory, fleet, "demo", "", true, at -> at < 2 ? "site=ams" : "site=fra");
    shell.ok("target add --no-import --file " + inventory);
    shell.ok("set --target * --update " + PORT + "/mtu=1500");
  }

  @AfterEach
  void removeTargets() {
    for (JsonNode rollout : shell.json("rollout list --unfinished")) {
      shell.run("rollout abort " + rollout.get("id"));
    }
    fleet.devices().forEach(device -> shell.ok("target remove " + device.name()));
    fleet.close();
  }

  @AfterAll
  void stopNode() {
    cluster.close();
  }

  Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  long newestRollout() {
    return shell.json("rollout list --limit 1").at("/0/id").longValue();
  }

  /** What each device itself holds at a path, with a dash for no value. */
  List<String> held(String path) {
    return fleet.devices().stream().map(device -> device.value(path).orElse("-")).toList();
  }

  static boolean wasSent(Device device, String text) {
    return device.sets().stream().anyMatch(set -> set.request().toString().contains(text));
  }
}
