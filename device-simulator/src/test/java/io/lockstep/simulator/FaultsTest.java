package io.lockstep.simulator;

import static io.grpc.Status.Code.ABORTED;
import static io.grpc.Status.Code.INVALID_ARGUMENT;
import static io.grpc.Status.Code.NOT_FOUND;
import static io.grpc.Status.Code.OK;
import static io.grpc.Status.Code.UNAVAILABLE;
import static io.lockstep.model.gnmi.GnmiText.get;
import static io.lockstep.model.gnmi.GnmiText.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.sim.DeviceStatus;
import io.lockstep.api.sim.Fault;
import io.lockstep.api.sim.InjectFaultRequest;
import io.lockstep.api.sim.InjectFaultResponse;
import io.lockstep.api.sim.InspectDeviceRequest;
import io.lockstep.api.sim.InspectDeviceResponse;
import io.lockstep.model.Lab;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class FaultsTest extends DeviceFixture {
  private static final String HOSTNAME = "/system/hostname";
  private static final String WRITE = "update /system/hostname = 'a'";

  @Test
  void refusesANumberOfSetsButNoEmptyOne() {
    device.refuse(Refusal.ALWAYS.onlyTimes(2));

    assertThat(List.of(client.set(), client.set(WRITE), client.set(WRITE)))
        .containsExactly(OK, ABORTED, ABORTED);
    assertThat(device.value(HOSTNAME)).isEmpty();
    assertThat(client.set(WRITE)).isEqualTo(OK);
  }

  @Test
  void refusesAfterApplying() {
    device.refuse(Refusal.ALWAYS.butApplying());

    assertThat(client.set(WRITE)).isEqualTo(ABORTED);
    assertThat(device.value(HOSTNAME)).contains("a");
  }

  @Test
  void refusesOnlyWhatTouchesAPath() {
    device.refuse(Refusal.ALWAYS.onlyTouching("/ports/port[name=*]/mtu"));

    assertThat(client.set("update /ports = {'port':[{'name':'a'}]}", WRITE)).isEqualTo(OK);
    assertThat(client.set("update /ports = {'port':[{'name':'a','mtu':99}]}")).isEqualTo(ABORTED);
    device.change("/ports/port[name=a]/mtu", "99");
    assertThat(client.set("delete /ports")).isEqualTo(ABORTED);
    assertThat(client.set("delete /system")).isEqualTo(OK);
  }

  @Test
  void isBusyForAWhile() {
    device.busy(1);
    assertThat(List.of(client.set(WRITE), client.set(WRITE))).containsExactly(UNAVAILABLE, OK);
  }

  @Test
  void aLaggingSetGoesAheadOnHealingEvenIfItsCallerLeft() {
    device.lag(Duration.ofHours(1));
    Future<SetResponse> call = client.begin(WRITE);
    await().forever().until(() -> device.waitingCalls() == 1);
    call.cancel(true);

    assertThat(device.value(HOSTNAME)).isEmpty();
    device.heal();
    assertThat(device.value(HOSTNAME)).contains("a");
  }

  @Test
  void onlyTheAnswerMayLag() throws Exception {
    device.lagAnswers(Duration.ofHours(1));
    Future<SetResponse> call = client.begin(WRITE);
    await().forever().until(() -> device.waitingCalls() == 1);

    assertThat(device.value(HOSTNAME)).contains("a");
    assertThat(call).isNotDone();
    device.heal();
    assertThat(call.get().getResponseCount()).isOne();
  }

  @Test
  void goesDownAndComesBackOnItsPort() {
    client.set(WRITE);
    device.down();
    assertThat(client.set(WRITE)).isEqualTo(UNAVAILABLE);

    device.up();
    reconnect();
    assertThat(client.get(get(HOSTNAME))).containsExactly(HOSTNAME + " = 'a'");
    device.restartEmpty();
    reconnect();
    assertThat(client.get(get("/").setType(GetRequest.DataType.CONFIG))).containsExactly("/ = {}");
  }

  @Test
  void mayAppendToLeafLists() throws IOException {
    start(Fleet.of(1).appendToLeafLists());
    client.set("update /system/dns = ['b']");
    client.set("update /system = {'dns':['a','b']}");

    assertThat(device.value("/system/dns")).contains("[b, a]");
  }

  private static InjectFaultResponse inject(
      Client to, Consumer<Fault.Builder> fault, String... devices) {
    var request = InjectFaultRequest.newBuilder().addAllDevices(List.of(devices));
    fault.accept(request.getFaultBuilder());
    return to.control().injectFault(request.build());
  }

  @Test
  void isControlledThroughItsOwnPortAndTheFleets() throws IOException {
    start(Fleet.of(2).controlPort(0));
    inject(client, f -> f.getChangeBuilder().addUpdatesBuilder().setPath(HOSTNAME).setValue("010"));
    assertThat(inject(client, Fault.Builder::getDownBuilder).getDevicesList())
        .map(status -> status.getName() + " " + status.getUp())
        .containsExactly("device-1 false");

    try (Client control = new Client(fleet.controlAddress().orElseThrow())) {
      assertThat(inject(control, f -> f.getRefuseBuilder().setTimes(3), "*").getDevicesList())
          .flatMap(DeviceStatus::getFaultsList)
          .containsExactly("refuses (3 more)", "refuses (3 more)");
      inject(control, Fault.Builder::getHealBuilder, Integer.toString(device.port()));
      assertThat(Client.codeOf(() -> inject(control, Fault.Builder::getUpBuilder, "device-3")))
          .isEqualTo(NOT_FOUND);
      assertThat(Client.codeOf(() -> inject(control, f -> f.getRefuseBuilder().setPath("/x"), "*")))
          .isEqualTo(INVALID_ARGUMENT);
    }
    reconnect();
    InspectDeviceResponse seen =
        client.control().inspectDevice(InspectDeviceRequest.getDefaultInstance());
    assertThat(seen.getConfiguration()).isEqualTo("{\"lab:system\":{\"hostname\":\"010\"}}");
    assertThat(seen.getDevice().getFaultsList()).isEmpty();
  }

  @Test
  void aPortInUseIsNamed() {
    assertThatThrownBy(() -> Fleet.of(1).model(Lab.schema()).basePort(device.port()).start())
        .isInstanceOf(IOException.class)
        .hasMessageStartingWith("cannot listen on " + device.address());
  }

  @Test
  void keepsOnlyTheLatestSets() {
    for (int i = 0; i <= SetHistory.MAX_SETS; i++) {
      client.set("update /system/counter = " + i);
    }
    assertThat(device.setCount()).isEqualTo(SetHistory.MAX_SETS + 1);
    assertThat(device.sets()).hasSize(SetHistory.MAX_SETS);
    assertThat(device.sets().get(0).request()).isEqualTo(set("update /system/counter = 1").build());
  }
}
