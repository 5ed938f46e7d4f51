package io.lockstep.simulator;

import static io.grpc.Status.Code.INVALID_ARGUMENT;
import static io.grpc.Status.Code.NOT_FOUND;
import static io.grpc.Status.Code.OK;
import static io.grpc.Status.Code.PERMISSION_DENIED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.netty.NettyChannelBuilder;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.model.TestModels;
import io.lockstep.model.gnmi.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The ways in which a live device differs from a plain store of its model. */
class HabitsTest extends DeviceFixture {
  private static final String PORT = "/ports/port[name=e]";

  private List<String> get(String path) {
    return client.get(Wire.get(path).setType(GetRequest.DataType.CONFIG));
  }

  private Status.Code codeOfGet(String path) {
    return Client.codeOf(() -> get(path));
  }

  @Test
  void failsAllReadsOrThoseOfOnePath() throws InterruptedException {
    device.change("/system/hostname", "a");
    device.failReads(NOT_FOUND);
    assertThat(codeOfGet("/system")).isEqualTo(NOT_FOUND);
    SubscriptionList.Builder once =
        SubscriptionList.newBuilder().setMode(SubscriptionList.Mode.ONCE);
    once.addSubscriptionBuilder().setPath(Wire.path("/system"));
    client.subscribe(once).expect("NOT_FOUND");

    device.failReads(PERMISSION_DENIED, "/ports");
    assertThat(List.of(codeOfGet("/"), codeOfGet(PORT), codeOfGet("/system")))
        .containsExactly(PERMISSION_DENIED, PERMISSION_DENIED, OK);
    device.heal();
    assertThat(codeOfGet("/")).isEqualTo(OK);
    assertThat(device.getCount()).isEqualTo(5);
  }

  @Test
  void hidesAndMasksWhatItStillHolds() {
    device.change(PORT, "{\"description\":\"d\",\"mtu\":100}");
    device.hide("/ports/port[name=*]/mtu");
    device.mask(PORT);

    assertThat(get(PORT))
        .containsExactly(PORT + " = {'lab:name':'e','lab:description':'********'}");
    assertThat(codeOfGet(PORT + "/mtu")).isEqualTo(NOT_FOUND);
    assertThat(device.value(PORT + "/mtu")).contains("100");
  }

  @Test
  void respellsAddressesAndFindsThemInAnySpelling() throws IOException {
    try (Fleet other = Fleet.of(1).model(TestModels.addresses()).start();
        Client reader = new Client(other.device(0).address())) {
      other.device(0).change("/neighbor[ip=2001:db8::c]", "{}");
      other.device(0).respell();

      assertThat(reader.get(Wire.get("/neighbor[ip=2001:db8::c]")).get(0))
          .contains("'2001:DB8::C'");
      assertThat(other.device(0).json()).contains("2001:db8::c");
    }
  }

  @Test
  void keepsANodeBeyondItsModelUntilWhatEnclosesItGoes() {
    device.addUnmodeled(PORT + "/acme:fec", "{\"mode\": 1}");
    client.set("update " + PORT + " = {'mtu':100}");
    assertThat(get(PORT))
        .containsExactly(PORT + " = {'lab:name':'e','acme:fec':{'mode':1},'lab:mtu':100}");

    client.set("replace " + PORT + " = {'mtu':100}");
    assertThat(device.value(PORT + "/acme:fec")).isEmpty();
    assertThat(client.set("update " + PORT + " = {'acme:fec':[2]}")).isEqualTo(OK);
    assertThat(device.value(PORT + "/acme:fec")).contains("[2]");
    assertThatThrownBy(() -> device.addUnmodeled(PORT + "/mtu", "1"))
        .hasMessageEndingWith("the model has this node");
  }

  @Test
  void wrapsItsAnswersOrGivesANativeTree() {
    device.change("/system/hostname", "a");
    device.wrapAnswers();
    assertThat(get("/system/hostname"))
        .containsExactly(
            "/system/hostname = {'ietf-restconf:data':{'lab:system':{'hostname':'a'}}}");
    assertThat(get(PORT)).containsExactly(PORT + " = {'ietf-restconf:data':{}}");

    device.answerNatively();
    assertThat(get("/"))
        .containsExactly("/ = {'simulator-native:configuration':{'system':{'hostname':'a'}}}");
  }

  @Test
  void closesAConnectionThatIsIdle() {
    device.closeIdleConnections(Duration.ofSeconds(1));
    ManagedChannel channel = NettyChannelBuilder.forTarget(device.address()).usePlaintext().build();
    gNMIGrpc.newBlockingStub(channel).get(Wire.get("/").build());

    await().forever().until(() -> channel.getState(false) == ConnectivityState.IDLE);
    channel.shutdownNow();
    assertThat(device.faults()).containsExactly("closes connections idle for 1000 ms");
    device.heal();
    assertThat(device.faults()).isEmpty();
  }

  @Test
  void restartsFromWhatWasSaved() {
    device.change("/system/hostname", "old");
    device.save();
    device.change("/system/hostname", "new");
    device.restartFromSaved();

    assertThat(device.value("/system/hostname")).contains("old");
  }

  @Test
  void aPhysicalPortCanBeReplacedButNotDeleted() {
    device.change(PORT + "/mtu", "100");
    device.refuseDeletes("/ports/port[name=*]");

    assertThat(client.set("delete " + PORT, "update " + PORT + "/mtu = 200"))
        .isEqualTo(INVALID_ARGUMENT);
    assertThat(client.set("replace /ports = {'port':[{'name':'f'}]}")).isEqualTo(INVALID_ARGUMENT);
    assertThat(client.set("replace " + PORT + " = {'description':'d'}")).isEqualTo(OK);
    assertThat(client.set("delete " + PORT + "/description")).isEqualTo(OK);
    assertThat(client.set()).isEqualTo(OK);
    assertThat(List.of(device.nonEmptySetCount(), device.emptySetCount())).containsExactly(2L, 1L);
  }
}
