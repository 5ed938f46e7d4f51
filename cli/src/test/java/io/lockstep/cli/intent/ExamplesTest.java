package io.lockstep.cli.intent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.lockstep.cli.Shell;
import io.lockstep.controller.LocalCluster;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.yang.ModelFiles;
import io.lockstep.model.yang.YangCompiler;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Applies the examples to simulated devices. */
@Tag("integration")
class ExamplesTest {
  private static final Path FABRIC = Shell.PROJECT.resolve("examples/fabric");
  private static final String BGP =
      "/network-instances/network-instance[name=default]/protocols/protocol[identifier=BGP][name=BGP]/bgp";

  @TempDir Path folder;

  @Test
  void theExampleForTheDemoGivesEachDeviceItsOwnValues() throws IOException {
    try (LocalCluster cluster = LocalCluster.start(folder.resolve("data"), 1);
        Fleet fleet = Fleet.start(6)) {
      Shell shell = Shell.at(cluster.addresses());
      List<String> rows = new ArrayList<>(List.of("name,address,label:role,label:site"));
      for (int i = 0; i < 6; i++) {
        Device device = fleet.device(i);
        rows.add(
            String.join(
                ",",
                device.name(),
                device.address(),
                i < 4 ? "spine" : "leaf",
                i % 2 == 0 ? "ams" : "fra"));
      }
      shell.ok(
          "target add --model demo --insecure --file "
              + Files.write(folder.resolve("fleet.csv"), rows));
      Path example = Shell.PROJECT.resolve("examples/intents");
      shell.ok("intent apply " + example + " --vars " + example.resolve("vars.yaml"));

      assertThat(fleet.device(1).value("/system/hostname")).contains("device-2.fra");
      assertThat(fleet.device(1).value("/vlans/vlan[id=110]/name")).isEmpty();
      assertThat(fleet.device(4).value("/interfaces/interface[name=eth13]/mtu")).contains("9000");
      assertThat(fleet.device(5).value("/interfaces/interface[name=eth11]/vlan")).contains("110");
      assertThat(fleet.device(5).json()).doesNotContain("eth12", "mtu", "198.51.100.53");
    }
  }

  @Test
  @Tag("long")
  void theEndsOfEachLinkInTheFabricAgreeAndItsRemovalLeavesNothing() throws Exception {
    String models = System.getProperty("openconfig.models", "");
    assumeFalse(models.isEmpty(), "openconfig.models is not set");
    Schema schema = YangCompiler.compile(ModelFiles.read(Path.of(models), List.of()));
    try (LocalCluster cluster = LocalCluster.start(folder.resolve("data"), 1);
        Fleet fleet = Fleet.of(6).model(schema).start()) {
      Shell shell = Shell.at(cluster.addresses());
      shell.ok("model add openconfig '" + models + "'");
      String inventory =
          Pattern.compile("127.0.0.1:2000(\\d)")
              .matcher(Files.readString(FABRIC.resolve("inventory.csv")))
              .replaceAll(port -> fleet.device(Integer.parseInt(port.group(1))).address());
      shell.ok(
          "target add --file " + Files.writeString(folder.resolve("inventory.csv"), inventory));
      String apply =
          "intent apply @/intents --vars @/vars.yaml --vars @/devices.csv"
              .replace("@", FABRIC.toString());
      shell.ok(apply);

      for (int spine = 1; spine <= 2; spine++) {
        for (int leaf = 1; leaf <= 4; leaf++) {
          Device upper = fleet.device(spine - 1);
          Device lower = fleet.device(leaf + 1);
          String link = "10.0." + spine + ".";
          assertEnd(upper, leaf, link + (2 * leaf), lower, link + (2 * leaf + 1));
          assertEnd(lower, 48 + spine, link + (2 * leaf + 1), upper, link + (2 * leaf));
        }
      }
      assertThat(fleet.device(4).value(BGP + "/global/config/as")).contains("65003");
      assertThat(fleet.device(4).value(BGP + "/global/config/router-id")).contains("10.255.1.3");
      shell.ok(apply + " --check");
      shell.ok("drift");

      shell.ok("intent remove fabric-base leaf-underlay spine-underlay");
      assertThat(fleet.devices())
          .allSatisfy(device -> assertThat(Shell.parse(device.json())).isEmpty());
    }
  }

  private static void assertEnd(
      Device device, int port, String address, Device peer, String peerAddress) {
    String length =
        "/interfaces/interface[name=Ethernet%d]/subinterfaces/subinterface[index=0]/ipv4/addresses/address[ip=%s]/config/prefix-length";
    assertThat(device.value(length.formatted(port, address))).contains("31");
    assertThat(
            device.value(
                BGP + "/neighbors/neighbor[neighbor-address=" + peerAddress + "]/config/peer-as"))
        .isPresent()
        .isEqualTo(peer.value(BGP + "/global/config/as"));
  }
}
