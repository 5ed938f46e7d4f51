package io.lockstep.controller.northbound;

import static io.lockstep.controller.Api.refusal;
import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.util.Durations;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.reflection.v1.ServiceResponse;
import io.lockstep.api.gnmi.CapabilityRequest;
import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.ModelData;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.Subscription;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.api.gnmi.SubscriptionMode;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.api.gnmi.ext.CommitCancel;
import io.lockstep.api.gnmi.ext.CommitConfirm;
import io.lockstep.api.gnmi.ext.CommitRequest;
import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.v1.CancelRequest;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.Api;
import io.lockstep.controller.OneNode;
import io.lockstep.model.gnmi.GnmiText;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.Refusal;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The controller as a gNMI server. */
class GnmiTest extends OneNode {
  @Test
  void capabilitiesNameEveryModelsModules() {
    CapabilityResponse answer = api.gnmi().capabilities(CapabilityRequest.getDefaultInstance());

    assertThat(answer.getSupportedModelsList())
        .extracting(ModelData::getName)
        .contains("demo", "lab", "lab-vendor");
    assertThat(answer.getGNMIVersion()).isEqualTo("0.10.0");
  }

  @Test
  void healthAndReflectionAreServed() throws Exception {
    eventually(
        () ->
            assertThat(
                    HealthGrpc.newBlockingStub(api.channel())
                        .check(HealthCheckRequest.getDefaultInstance())
                        .getStatus())
                .isEqualTo(HealthCheckResponse.ServingStatus.SERVING));
    var reflection = ServerReflectionGrpc.newBlockingV2Stub(api.channel()).serverReflectionInfo();
    reflection.write(ServerReflectionRequest.newBuilder().setListServices("").build());

    assertThat(reflection.read().getListServicesResponse().getServiceList())
        .extracting(ServiceResponse::getName)
        .contains("gnmi.gNMI", "lockstep.v1.TransactionService");
    reflection.halfClose();
  }

  @Test
  void oneSetOverTwoTargetsEndsOnBothOrOnNeither() {
    Box a = add();
    Box b = add();
    SetRequest.Builder set =
        GnmiText.set("update /system/hostname = 'a'", "update /system/hostname = 'b'");
    set.getUpdateBuilder(0).getPathBuilder().setTarget(a.name());
    set.getUpdateBuilder(1).getPathBuilder().setTarget(b.name());
    b.device().refuse(Refusal.ALWAYS.saying("no room").butApplying().onlyTimes(1));

    Status refused = refusal(() -> api.gnmi().set(set.build()));

    assertThat(refused.getCode()).isEqualTo(Status.Code.ABORTED);
    assertThat(refused.getDescription()).contains(b.name(), "no room");
    assertThat(api.trailer("lockstep-transaction")).isEqualTo(Long.toString(lastTransaction()));
    assertThat(List.of(a.device().json(), b.device().json())).containsOnly("{}");

    assertThat(api.gnmi().set(set.build()).getResponseCount()).isEqualTo(2);
    assertThat(a.device().value("/system/hostname")).contains("a");
    assertThat(b.device().value("/system/hostname")).contains("b");
  }

  @Test
  void aSetThatOutwaitsItsDeadlineSaysForWhomAndHowToCancel() {
    Box box = add();
    box.device().down();
    SetRequest set = Api.setOf(box.name(), "/system/hostname=r1").build();
    Api keyed = api.with("idempotency-key", "slow");
    keyed.with("lockstep-wait", "committed").gnmi().set(set);
    long index = lastTransaction();

    eventually(
        () -> {
          Status status =
              refusal(() -> keyed.gnmi().withDeadlineAfter(Duration.ofSeconds(1)).set(set));
          assertThat(status.getCode()).isEqualTo(Status.Code.DEADLINE_EXCEEDED);
          assertThat(status.getDescription())
              .contains(
                  "transaction " + index + " is committed",
                  "tx cancel " + index,
                  box.name() + ": waits");
        });

    assertThat(
            api.transactions()
                .cancel(CancelRequest.newBuilder().setIndex(index).build())
                .getStatus())
        .isEqualTo(TransactionStatus.ABORTED);
    assertThat(refusal(() -> keyed.gnmi().set(set)).getDescription()).contains("cancelled");
  }

  @Test
  void whatIsNotAChangeMakesNoTransaction() {
    Box box = add();
    long last = lastTransaction();

    assertThat(api.gnmi().set(SetRequest.getDefaultInstance()).getResponseCount()).isZero();
    api.with("lockstep-dry-run", "true")
        .gnmi()
        .set(Api.setOf(box.name(), "/system/hostname=r1").build());
    assertThat(
            refusal(
                    () ->
                        api.with("lockstep-dry-run", "true")
                            .set(box.name(), "/system/timers/hold=1"))
                .getDescription())
        .contains("hold must cover three keepalives");
    assertThat(refusal(() -> api.set("nobody", "/system/hostname=r1")).getCode())
        .isEqualTo(Status.Code.NOT_FOUND);
    assertThat(refusal(() -> api.set("", "/system/hostname=r1")).getCode())
        .isEqualTo(Status.Code.INVALID_ARGUMENT);
    assertThat(
            refusal(
                    () ->
                        api.gnmi()
                            .set(
                                Api.setOf(box.name())
                                    .addUnionReplace(GnmiText.update("/system", "{}"))
                                    .build()))
                .getCode())
        .isEqualTo(Status.Code.UNIMPLEMENTED);

    assertThat(lastTransaction()).isEqualTo(last);
    assertThat(box.device().json()).isEqualTo("{}");
  }

  @Test
  void getFindsDefaultsInUseAndListsTheTargets() {
    Box box = add();
    api.set(box.name(), "/ports/port[name=a]/description=x");

    assertThat(api.get(box.name(), "/ports/port[name=a]/mtu")).isEqualTo("1500");
    assertThat(refusal(() -> api.get(box.name(), "/ports/port[name=b]")).getCode())
        .isEqualTo(Status.Code.NOT_FOUND);
    assertThat(
            api.gnmi()
                .get(Api.getOf("*", "/").setEncoding(Encoding.PROTO).build())
                .getNotification(0)
                .getUpdate(0)
                .getVal()
                .getLeaflistVal()
                .getElementList())
        .extracting(TypedValue::getStringVal)
        .containsExactly(box.name());
    assertThat(api.get("*", "/")).isEqualTo("{\"targets\":[\"" + box.name() + "\"]}");
  }

  @Test
  void aCommitThatIsConfirmedStaysAndOneThatIsCancelledGoes() {
    Box box = add(device(Fleet.of(1)), spec -> spec.putDialectSettings("confirmed-commit", "on"));
    Commit.Builder begin =
        Commit.newBuilder()
            .setCommit(CommitRequest.newBuilder().setRollbackDuration(Durations.fromHours(1)));

    commit(Api.setOf(box.name(), "/system/hostname=kept"), begin.setId("one"));

    assertThat(box.device().awaitsConfirmation()).isTrue();
    assertThat(refusal(() -> api.set(box.name(), "/system/letters=a")).getCode())
        .isEqualTo(Status.Code.FAILED_PRECONDITION);
    commit(
        Api.setOf(box.name()),
        Commit.newBuilder().setId("one").setConfirm(CommitConfirm.getDefaultInstance()));
    commit(Api.setOf(box.name(), "/system/hostname=dropped"), begin.setId("two"));
    commit(
        Api.setOf(box.name()),
        Commit.newBuilder().setId("two").setCancel(CommitCancel.getDefaultInstance()));

    assertThat(box.device().awaitsConfirmation()).isFalse();
    assertThat(box.device().value("/system/hostname")).contains("kept");
  }

  @Test
  void aSubscriberSeesEachCommittedChange() throws Exception {
    Box box = add();
    api.set(box.name(), "/system/hostname=first");
    var call = gNMIGrpc.newBlockingV2Stub(api.channel()).subscribe();
    SubscriptionList.Builder list =
        SubscriptionList.newBuilder()
            .setEncoding(Encoding.JSON_IETF)
            .addSubscription(
                Subscription.newBuilder()
                    .setPath(Api.path("/system/hostname"))
                    .setMode(SubscriptionMode.ON_CHANGE));
    list.getPrefixBuilder().setTarget(box.name());

    call.write(SubscribeRequest.newBuilder().setSubscribe(list).build());

    assertThat(GnmiText.lines(call.read().getUpdate()))
        .singleElement()
        .asString()
        .contains("first");
    assertThat(call.read().getSyncResponse()).isTrue();
    api.set(box.name(), "/system/hostname=second");
    assertThat(GnmiText.lines(call.read().getUpdate()))
        .singleElement()
        .asString()
        .contains("second");
    api.set(box.name(), "delete /system");
    assertThat(call.read().getUpdate().getDeleteCount()).isEqualTo(1);
    call.cancel("done", null);
  }

  private void commit(SetRequest.Builder set, Commit.Builder commit) {
    api.gnmi().set(set.addExtension(Extension.newBuilder().setCommit(commit)).build());
  }
}
