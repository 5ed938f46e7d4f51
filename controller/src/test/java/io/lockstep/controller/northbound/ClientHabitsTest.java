package io.lockstep.controller.northbound;

import static io.lockstep.controller.Api.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.OneNode;
import io.lockstep.model.gnmi.GnmiText;
import org.junit.jupiter.api.Test;

/** The requests that gnmic and other clients send, as their sources build them. */
class ClientHabitsTest extends OneNode {
  @Test
  void metadataNamesTheTargetOfPathsThatHaveNone() {
    Box box = add();
    Box other = add();
    Api named = api.with("lockstep-target", box.name());
    SetRequest.Builder set =
        GnmiText.set("update /system/hostname = 'a'", "update /system/hostname = 'b'");
    set.getUpdateBuilder(1).getPathBuilder().setTarget(other.name());

    assertThat(named.gnmi().set(set.build()).getResponse(0).getPath().getTarget()).isEmpty();

    assertThat(box.device().value("/system/hostname")).contains("a");
    assertThat(other.device().value("/system/hostname")).contains("b");
    GetResponse answer = named.gnmi().get(GnmiText.get("/system/hostname").build());
    assertThat(GnmiText.lines(answer)).containsExactly("/system/hostname = 'a'");
    assertThat(answer.getNotification(0).getPrefix().getTarget()).isEmpty();
    assertThat(GnmiText.lines(named.gnmi().get(GnmiText.get("/system/uptime").build()))).hasSize(1);
    assertThat(named.get(other.name(), "/system/hostname")).isEqualTo("\"b\"");
    assertThat(refusal(() -> api.gnmi().set(set.build())).getDescription())
        .contains("lockstep-target");
  }

  @Test
  void aCommitWithADurationOfZeroGetsTenMinutes() {
    SetRequest.Builder set = Api.setOf(add().name(), "/system/hostname=a");
    set.addExtensionBuilder()
        .getCommitBuilder()
        .setId("c")
        .getCommitBuilder()
        .getRollbackDurationBuilder();
    api.gnmi().set(set.build());
    var transaction = api.transaction(lastTransaction());
    assertThat(transaction.getConfirmWithin().getSeconds()).isEqualTo(600);
  }

  @Test
  void aJsonNumberOrBooleanIsTakenForText() {
    Box box = add();
    Api named = api.with("lockstep-target", box.name());
    named
        .gnmi()
        .set(
            GnmiText.set("update /system/hostname = 1.10", "update /system/dns = [100,true]")
                .build());
    assertThat(box.device().value("/system/hostname")).contains("1.10");
    assertThat(box.device().json()).containsIgnoringWhitespaces("\"dns\":[\"100\",\"true\"]");
    assertThat(
            refusal(() -> named.gnmi().set(GnmiText.set("update /system/match = 70000").build()))
                .getCode())
        .isEqualTo(Status.Code.INVALID_ARGUMENT);
  }

  @Test
  void aLowerElectionIdIsDeniedWithinItsRole() {
    Box box = add();
    api.gnmi().set(elected(SetRequest.newBuilder(), "", 5));

    Status denial =
        refusal(() -> api.gnmi().set(elected(Api.setOf(box.name(), "/system/hostname=a"), "", 1)));

    assertThat(denial.getCode()).isEqualTo(Status.Code.PERMISSION_DENIED);
    assertThat(denial.getDescription()).contains("0:5");
    assertThat(box.device().value("/system/hostname")).isEmpty();
    assertThat(refusal(() -> api.gnmi().set(elected(SetRequest.newBuilder(), "", 4))).getCode())
        .isEqualTo(Status.Code.PERMISSION_DENIED);
    api.gnmi().set(elected(Api.setOf(box.name(), "/system/hostname=b"), "other", 1));
    assertThat(box.device().value("/system/hostname")).contains("b");
    SetRequest.Builder noId = Api.setOf(box.name(), "/system/hostname=c");
    noId.addExtensionBuilder().getMasterArbitrationBuilder();
    assertThat(refusal(() -> api.gnmi().set(noId.build())).getCode())
        .isEqualTo(Status.Code.INVALID_ARGUMENT);
  }

  @Test
  void aDeleteOfAQuotedKeyThatNamesNothingGetsAHint() {
    Box box = add();
    api.change(box.name(), "/ports/port[name=e1]/mtu=100", "/ports/port[name='odd']/mtu=100");
    assertThat(api.change(box.name(), "delete /ports/port[name=\"e1\"]").getWarningsList())
        .singleElement()
        .asString()
        .contains("the quotes are part of the key");
    assertThat(api.change(box.name(), "delete /ports/port[name='odd']").getWarningsList())
        .isEmpty();
  }

  private static SetRequest elected(SetRequest.Builder set, String role, long id) {
    var claim = set.addExtensionBuilder().getMasterArbitrationBuilder();
    claim.getElectionIdBuilder().setLow(id);
    if (!role.isEmpty()) {
      claim.getRoleBuilder().setId(role);
    }
    return set.build();
  }
}
