package io.lockstep.simulator;

import static io.grpc.Status.Code.OK;
import static io.grpc.Status.Code.UNAVAILABLE;
import static io.lockstep.model.gnmi.GnmiText.get;
import static io.lockstep.model.gnmi.GnmiText.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.lockstep.api.gnmi.GetRequest.DataType;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.yang.DemoModel;
import io.lockstep.model.yang.ModelFiles;
import io.lockstep.model.yang.YangCompiler;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A device's state follows its configuration, unless it is set by hand. */
class StateTest extends DeviceFixture {
  private static final String E1 = "/interfaces/interface[name=e1]";
  private static final String E2 = "/interfaces/interface[name=e2]";
  private static final String EVERY_STATUS = "/interfaces/interface[name=*]/oper-status";

  private Schema model = DemoModel.schema();

  @Override
  Schema model() {
    return model;
  }

  @BeforeEach
  void addTwoPorts() {
    client.set("update " + E1 + "/mtu = 1500", "update " + E2 + "/enabled = true");
  }

  private List<String> state(String path) {
    return client.get(get(path).setType(DataType.STATE));
  }

  private Client.Stream changesOf(String path) throws InterruptedException {
    SubscriptionList.Builder list =
        SubscriptionList.newBuilder().setMode(SubscriptionList.Mode.STREAM).setUpdatesOnly(true);
    list.addSubscriptionBuilder().setPath(path(path));
    Client.Stream stream = client.subscribe(list);
    stream.expect("sync");
    return stream;
  }

  @Test
  void shuttingAPortTakesItDown() throws InterruptedException {
    Client.Stream changes = changesOf(EVERY_STATUS);

    client.set("update " + E2 + "/enabled = false");
    changes.expect(E2 + "/oper-status = 'down'");
    assertThat(state(EVERY_STATUS))
        .containsExactly(E1 + "/oper-status = 'up'", E2 + "/oper-status = 'down'");

    client.set("delete " + E2 + "/enabled");
    changes.expect(E2 + "/oper-status = 'up'");
  }

  @Test
  void aLeafSetByHandStaysUntilTheDeviceIsHealed() throws InterruptedException {
    Client.Stream changes = changesOf(E1 + "/oper-status");

    device.setState(E1 + "/oper-status", "down");
    changes.expect(E1 + "/oper-status = 'down'");
    client.set("update " + E1 + "/enabled = true");
    assertThat(state(E1 + "/oper-status")).containsExactly(E1 + "/oper-status = 'down'");
    assertThat(device.faults()).containsExactly(E1 + "/oper-status is held at down");
    assertThat(device.json()).doesNotContain("oper-status");

    device.heal();
    changes.expect(E1 + "/oper-status = 'up'");
  }

  @Test
  void aWildcardMatchesWhatExistsAndTheLatestValueWins() {
    device.setState(EVERY_STATUS, "down");
    device.setState(E2 + "/oper-status", "up");
    device.setState("/interfaces/interface[name=e3]/oper-status", "up");

    assertThat(state(EVERY_STATUS))
        .containsExactly(
            E1 + "/oper-status = 'down'",
            E2 + "/oper-status = 'up'",
            "/interfaces/interface[name=e3]/oper-status = 'up'");
  }

  @Test
  void onlyAStateLeafTakesAValueAndOnlyOfItsType() {
    assertThatThrownBy(() -> device.setState(E1 + "/mtu", "100"))
        .hasMessage(E1 + "/mtu is configuration, not state");
    assertThatThrownBy(() -> device.setState(E1, "up")).hasMessageContaining("name a leaf");
    assertThatThrownBy(() -> device.setState(E1 + "/oper-status", "sideways"))
        .hasMessageContaining("sideways");
    assertThatThrownBy(() -> device.cutOffWhile(E1 + "/oper-status", "down"))
        .hasMessageContaining("is state, not configuration");
    assertThat(device.faults()).isEmpty();
  }

  @Test
  void aDeviceIsUnreachableWhileItsConfigurationCutsItOff() {
    device.cutOffWhile(E1 + "/enabled", "false");
    assertThat(client.set("update " + E2 + "/enabled = false")).isEqualTo(OK);

    client.set("update " + E1 + "/enabled = false");
    assertThat(client.set("delete " + E1 + "/enabled")).isEqualTo(UNAVAILABLE);
    await().until(() -> !device.isUp());

    device.delete(E1 + "/enabled");
    await().until(device::isUp);
    reconnect();
    assertThat(client.set()).isEqualTo(OK);
  }

  @Test
  void anOpenConfigPortFollowsItsConfigurationToo() throws Exception {
    String folder = System.getProperty("openconfig.models", "");
    Assumptions.assumeFalse(folder.isEmpty(), "openconfig.models is not set");
    model =
        YangCompiler.compile(
            ModelFiles.read(Path.of(folder), List.of("openconfig-interfaces", "iana-if-type")));
    start(Fleet.of(1));
    assertThat(
            client.set(
                "update " + E1 + "/config = {'name':'e1','type':'iana-if-type:ethernetCsmacd'}"))
        .isEqualTo(OK);
    assertThat(state(E1 + "/state/oper-status")).containsExactly(E1 + "/state/oper-status = 'UP'");
    Client.Stream changes = changesOf(E1 + "/state/oper-status");

    client.set("update " + E1 + "/config/enabled = false");
    changes.expect(E1 + "/state/oper-status = 'DOWN'");
    assertThat(state(E1 + "/state/admin-status"))
        .containsExactly(E1 + "/state/admin-status = 'DOWN'");

    device.setState(E1 + "/state/counters/in-errors", "7");
    assertThat(state(E1 + "/state/counters/in-errors")).singleElement().asString().contains("7");
  }
}
