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
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.MetadataUtils;
import io.lockstep.api.gnmi.CapabilityRequest;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.sim.Fault;
import io.lockstep.api.sim.InjectFaultRequest;
import io.lockstep.model.TestModels;
import io.lockstep.model.gnmi.GnmiText;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The ways in which a live device differs from a plain store of its model. */
class HabitsTest extends DeviceFixture {
  private static final String PORT = "/ports/port[name=e]";

  private List<String> get(String path) {
    return client.get(GnmiText.get(path).setType(GetRequest.DataType.CONFIG));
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
    once.addSubscriptionBuilder().setPath(GnmiText.path("/system"));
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

      assertThat(reader.get(GnmiText.get("/neighbor[ip=2001:db8::c]")).get(0))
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
    gNMIGrpc.newBlockingStub(channel).get(GnmiText.get("/").build());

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

  @Test
  void refusesWithAnyCode() {
    device.refuse(Refusal.ALWAYS.withCode(PERMISSION_DENIED).onlyTouching("/ports"));

    assertThat(client.set("update " + PORT + "/mtu = 100")).isEqualTo(PERMISSION_DENIED);
    assertThat(client.set("update /system/hostname = 'a'")).isEqualTo(OK);
  }

  @Test
  void slowCommitsGoOneAtATimeAndOutliveTheirCallers() throws Exception {
    device.commitSlowly(Duration.ofHours(1));
    var first = client.begin("update /system/hostname = 'a'");
    await().forever().until(() -> device.waitingCalls() == 1);
    var second = client.begin();
    await().forever().until(() -> device.waitingCalls() == 2);
    first.cancel(true);
    assertThat(codeOfGet("/system/hostname")).isEqualTo(NOT_FOUND);

    device.heal();
    second.get();
    assertThat(device.sets()).map(set -> set.request().getUpdateCount()).containsExactly(1, 0);
    device.commitSlowly(Duration.ofMillis(1));
    assertThat(client.set("delete /system/hostname")).isEqualTo(OK);
  }

  @Test
  void aDeleteOfNothingFailsItsWholeSet() {
    device.failAbsentDeletes();
    device.change("/system/hostname", "a");

    assertThat(client.set("delete /system/hostname", "delete " + PORT)).isEqualTo(NOT_FOUND);
    assertThat(client.set("delete /system/hostname")).isEqualTo(OK);
  }

  @Test
  void showsAHashAndBringsItsOwnDefaultBack() {
    device.hash("/system/hostname");
    device.addOwnDefault("/ports/port[name=*]/description", "unused");
    client.set("update /system/hostname = 'a'", "update " + PORT + "/description = 'd'");
    assertThat(get("/system/hostname").get(0)).containsPattern("[$]6[$][\\w./]{16}[$][\\w./]{86}");
    assertThat(device.value(PORT + "/description")).contains("d");

    client.set("delete " + PORT + "/description");
    assertThat(device.value(PORT + "/description")).contains("unused");
    client.set("delete " + PORT);
    assertThat(device.value(PORT)).isEmpty();
    assertThatThrownBy(() -> device.addOwnDefault("/system", "{}")).hasMessageContaining("a leaf");
  }

  @Test
  void countsFailedLoginsAndLocksTheAccount() throws IOException {
    start(Fleet.of(1).password("admin", "right"));
    Metadata login = new Metadata();
    login.put(Metadata.Key.of("username", Metadata.ASCII_STRING_MARSHALLER), "admin");
    login.put(Metadata.Key.of("password", Metadata.ASCII_STRING_MARSHALLER), "right");
    var asAdmin = MetadataUtils.newAttachHeadersInterceptor(login);
    Runnable get = () -> client.gnmi().withInterceptors(asAdmin).get(GnmiText.get("/").build());
    assertThat(codeOfGet("/")).isEqualTo(Status.Code.UNAUTHENTICATED);
    InjectFaultRequest.Builder inject = InjectFaultRequest.newBuilder();
    inject.getFaultBuilder().getLoginsBuilder().setLockAfter(2).setCode("PERMISSION_DENIED");
    client.control().withInterceptors(asAdmin).injectFault(inject.build());

    client.gnmi().capabilities(CapabilityRequest.getDefaultInstance());
    assertThat(
            List.of(
                codeOfGet("/"),
                Client.codeOf(get),
                codeOfGet("/"),
                codeOfGet("/"),
                Client.codeOf(get)))
        .containsExactly(
            PERMISSION_DENIED, OK, PERMISSION_DENIED, PERMISSION_DENIED, PERMISSION_DENIED);
    assertThat(device.failedLoginCount()).isEqualTo(5);
    assertThat(device.isAccountLocked()).isTrue();
    inject.getFaultBuilder().setHeal(Fault.Heal.getDefaultInstance());
    client.control().withInterceptors(asAdmin).injectFault(inject.build());
    assertThat(Client.codeOf(get)).isEqualTo(OK);
  }
}
