package io.lockstep.cli;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.controller.Api;
import io.lockstep.controller.Ports;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the command learns from a device, and what the simulator tells about its devices. */
class DeviceDiscoveryTest {
  private final Shell shell = new Shell();

  @TempDir Path folder;

  @Test
  void onlyTheModulesThatTheDeviceNamesAreImplemented() throws IOException {
    Files.writeString(
        folder.resolve("demo.yang"),
        "module demo { namespace urn:d; prefix d; leaf a { type string; } }");
    Files.writeString(
        folder.resolve("other.yang"),
        "module other { namespace urn:o; prefix o; leaf needed { type string; mandatory true; } }");
    String validate =
        "validate --models " + folder + " " + Files.writeString(folder.resolve("empty.json"), "{}");
    Shell.Result withAllModules = shell.run(validate).exits(1);
    assertThat(withAllModules.out() + withAllModules.err()).contains("needed");
    try (Fleet fleet = Fleet.of(1).start()) {
      assertThat(shell.ok(validate + " --insecure --device " + fleet.device(0).address()))
          .contains("ok");
    }
  }

  @Test
  void theInventoryOfASimulatedFleetNamesItsDialect() {
    Path inventory = folder.resolve("fleet.csv");
    Shell.Job simulator =
        shell.start(
            "simulate --count 1 --personality sonic --base-port "
                + Ports.free()
                + " --inventory "
                + inventory);
    try (simulator) {
      eventually(() -> assertThat(inventory).content().contains(",dialect\n").endsWith(",sonic\n"));
    }
  }

  @Test
  void aLenientDeviceTakesAnyOrigin() throws IOException {
    try (Fleet fleet = Fleet.of(1).start();
        Api client = Api.at(fleet.device(0).address())) {
      client.gnmi().set(Api.setOf("", "native:/system/hostname=leaf").build());
      assertThat(fleet.device(0).value("/system/hostname")).contains("leaf");
    }
  }
}
