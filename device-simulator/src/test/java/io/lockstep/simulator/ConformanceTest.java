package io.lockstep.simulator;

import static io.grpc.Status.Code.FAILED_PRECONDITION;
import static io.grpc.Status.Code.INVALID_ARGUMENT;
import static io.grpc.Status.Code.OK;
import static io.grpc.Status.Code.PERMISSION_DENIED;
import static io.lockstep.model.gnmi.GnmiText.get;
import static io.lockstep.model.gnmi.GnmiText.path;
import static io.lockstep.model.gnmi.GnmiText.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.grpc.Status;
import io.lockstep.api.gnmi.CapabilityRequest;
import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.model.gnmi.GnmiText;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class ConformanceTest extends DeviceFixture {
  @Test
  void capabilitiesNameModelsEncodingsAndVersion() {
    CapabilityResponse answer = client.gnmi().capabilities(CapabilityRequest.getDefaultInstance());

    assertThat(answer.getGNMIVersion()).isEqualTo("0.10.0");
    assertThat(answer.getSupportedEncodingsList())
        .containsExactly(Encoding.JSON, Encoding.JSON_IETF, Encoding.PROTO);
    assertThat(answer.getSupportedModelsList())
        .map(model -> model.getName() + " " + model.getOrganization() + " " + model.getVersion())
        .contains("lab Lockstep 2026-12-20", "lab-vendor Lockstep 2026-12-20");
  }

  @Test
  void aSetHasOneResultForEachOperationInTheOrderOfEffect() {
    SetRequest.Builder set =
        set("update /hostname = 'b'", "replace /hostname = 'a'", "delete /counter")
            .setPrefix(path("/system").toBuilder().setTarget("t"));
    SetResponse answer = client.gnmi().set(set.build());

    assertThat(answer.getPrefix()).isEqualTo(set.getPrefix());
    assertThat(answer.getTimestamp()).isPositive();
    assertThat(answer.getResponseList())
        .map(result -> result.getOp() + " " + GnmiText.text(result.getPath()))
        .containsExactly("DELETE /counter", "REPLACE /hostname", "UPDATE /hostname");
    assertThat(device.value("/system/hostname")).contains("b");
    assertThat(client.gnmi().set(SetRequest.getDefaultInstance()).getResponseList()).isEmpty();
  }

  @Test
  void aSetThatBreaksTheModelLeavesNoTrace() {
    assertThat(client.set("update /system/hostname = 'a'", "update /ports/port[name=e]/access = 7"))
        .isEqualTo(INVALID_ARGUMENT);
    SetRequest.Builder deep = set("update /system/hostname = 'a'");
    deep.addExtensionBuilder().getDepthBuilder().setLevel(1);
    assertThat(client.set(deep)).isEqualTo(INVALID_ARGUMENT);

    assertThat(device.json()).isEqualTo("{}");
    assertThat(device.sets()).isEmpty();
  }

  @Test
  void deletesTakeWildcardsAndMayMatchNothing() {
    client.set("update /ports/port = [{'name':'a','description':'x'},{'name':'b','mtu':100}]");

    assertThat(client.set("delete /ports/port[name=*]/description", "delete /vlans/vlan[id=*]"))
        .isEqualTo(OK);
    assertThat(client.set("delete /ports/.../mtu")).isEqualTo(OK);
    assertThat(device.json())
        .isEqualTo("{\"lab:ports\":{\"port\":[{\"name\":\"a\"},{\"name\":\"b\"}]}}");
  }

  @Test
  void oneCaseOfAChoiceRemovesTheOther() {
    client.set("update /vlans/vlan[id=1]/name = 'v'", "update /ports/port[name=a]/access = 1");

    assertThat(client.set("update /ports/port[name=a]/trunk = [1]")).isEqualTo(OK);
    assertThat(device.value("/ports/port[name=a]/access")).isEmpty();
  }

  @Test
  void theTypeOfAGetChoosesConfigurationOrState() {
    client.set("update /system/hostname = 'a'");

    assertThat(client.get(get("/system").setType(GetRequest.DataType.CONFIG)))
        .containsExactly("/system = {'lab:hostname':'a'}");
    assertThat(client.get(get("/system").setType(GetRequest.DataType.STATE)).get(0))
        .matches("/system = \\{'lab:uptime':\\d+}");
    assertThat(client.get(get("/system")).get(0)).contains("hostname", "uptime");
  }

  private Status.Code as(String role, long high, long low) {
    SetRequest.Builder set = set();
    var claim = set.addExtensionBuilder().getMasterArbitrationBuilder();
    claim.getRoleBuilder().setId(role);
    claim.getElectionIdBuilder().setHigh(high).setLow(low);
    return client.set(set);
  }

  @Test
  void theHighestElectionIdOfEachRoleWins() throws IOException {
    assertThat(List.of(as("", 1, 5), as("", 1, 4), as("", 0, -1), as("", 1, 5), as("other", 0, 1)))
        .containsExactly(OK, PERMISSION_DENIED, PERMISSION_DENIED, OK, OK);
    assertThat(device.sets()).map(set -> set.electionId().getLow()).containsExactly(5L, 5L, 1L);

    start(Fleet.of(1).ignoreArbitration());
    assertThat(List.of(as("", 1, 5), as("", 1, 4))).containsExactly(OK, OK);
  }

  private Status.Code commit(String id, Consumer<Commit.Builder> action, String... lines) {
    SetRequest.Builder set = set(lines);
    action.accept(set.addExtensionBuilder().getCommitBuilder().setId(id));
    return client.set(set);
  }

  @Test
  void aConfirmedCommitStandsOnceConfirmedAndBlocksOthersUntilThen() {
    assertThat(commit("1", Commit.Builder::getCommitBuilder, "update /system/hostname = 'a'"))
        .isEqualTo(OK);

    assertThat(client.set("delete /system")).isEqualTo(FAILED_PRECONDITION);
    assertThat(commit("2", Commit.Builder::getCommitBuilder)).isEqualTo(FAILED_PRECONDITION);
    assertThat(commit("2", Commit.Builder::getConfirmBuilder)).isEqualTo(INVALID_ARGUMENT);
    assertThat(commit("1", Commit.Builder::getConfirmBuilder)).isEqualTo(OK);
    assertThat(commit("1", Commit.Builder::getCancelBuilder)).isEqualTo(FAILED_PRECONDITION);
    device.restartKeepingConfiguration();
    assertThat(device.value("/system/hostname")).contains("a");
  }

  @Test
  void aCommitIsUndoneByACancelByItsTimerAndByARestart() {
    client.set("update /system/hostname = 'old'");
    List<Runnable> endings =
        List.of(
            () -> commit("1", Commit.Builder::getCancelBuilder),
            () ->
                commit(
                    "1",
                    c ->
                        c.getSetRollbackDurationBuilder()
                            .getRollbackDurationBuilder()
                            .setNanos(5_000_000)),
            device::restartKeepingConfiguration);
    for (Runnable ending : endings) {
      commit("1", Commit.Builder::getCommitBuilder, "update /system/hostname = 'new'");
      assertThat(device.value("/system/hostname")).contains("new");
      ending.run();
      await().forever().until(() -> !device.awaitsConfirmation());
      assertThat(device.value("/system/hostname")).contains("old");
    }
  }
}
