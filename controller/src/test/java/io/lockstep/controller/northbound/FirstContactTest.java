package io.lockstep.controller.northbound;

import static io.lockstep.controller.Api.refusal;
import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.v1.AddTargetsResponse;
import io.lockstep.api.v1.CheckTargetRequest;
import io.lockstep.api.v1.CheckTargetResponse;
import io.lockstep.api.v1.SyncState;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.controller.Api;
import io.lockstep.controller.OneNode;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.Personality;
import io.lockstep.simulator.Refusal;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The dialect {@code auto}, and the check of a target. */
class FirstContactTest extends OneNode {
  private static final String DESCRIPTION = "/ports/port[name=private]/description";

  private Device configured(Personality personality) {
    Device device = device(Fleet.of(1).personality(personality));
    device.change(DESCRIPTION, "confidential");
    device.change("/ports/port[name=private]/mtu", "9000");
    return device;
  }

  private Box add(Device device, String dialect) {
    Box box = add(device, spec -> spec.setDialect(dialect));
    eventually(
        () ->
            assertThat(api.target(box.name()).getSyncState())
                .isEqualTo(SyncState.SYNC_STATE_SYNCHRONIZED));
    return box;
  }

  private CheckTargetResponse check(String target, String write) {
    return api.targets()
        .checkTarget(CheckTargetRequest.newBuilder().setName(target).setWritePath(write).build());
  }

  private static List<String> verdicts(CheckTargetResponse report) {
    return report.getFindingsList().stream()
        .map(finding -> finding.getCheck() + " " + finding.getVerdict())
        .toList();
  }

  @Test
  void autoStoresPlainSettingsAndAddingAgainChangesNothing() {
    Device device = configured(Personality.SONIC);
    TargetSpec.Builder spec = Api.spec(device).setModel("lab").setDialect("auto");

    AddTargetsResponse.Result added = api.add(spec).getResults(0);

    assertThat(added.getProbed()).isTrue();
    assertThat(added.getImported().getLeaves()).isEqualTo(3);
    assertThat(added.getTarget().getSpec().getDialect()).isEqualTo("generic");
    assertThat(added.getTarget().getSpec().getDialectSettingsMap())
        .isEqualTo(
            Map.of("get-type", "all", "values", "json-ietf-wrapped", "message-size", "4MiB"));
    api.set(device.name(), DESCRIPTION + "=new");
    assertThat(device.value(DESCRIPTION)).contains("new");
    device.down();
    assertThat(api.add(spec).getResults(0).getAdded()).isFalse();
  }

  @Test
  void autoAddsNothingIfADeviceCannotBeReached() {
    Device device = device(Fleet.of(1));
    device.down();
    Status status = refusal(() -> api.add(Api.spec(device).setModel("lab").setDialect("auto")));
    assertThat(status.getDescription())
        .contains("device-1: its dialect cannot be found: cannot connect");
    assertThat(api.allTargets()).isEmpty();
  }

  @Test
  void aCheckWithoutAPathWritesNothing() {
    Box box = add(configured(Personality.GENERIC), "generic");
    assertThat(verdicts(check(box.name(), "")))
        .containsExactly(
            "connection PASS",
            "login PASS",
            "read PASS",
            "modules PASS",
            "arbitration PASS",
            "write SKIPPED");
    assertThat(box.device().sets())
        .allMatch(set -> set.request().getUpdateCount() + set.request().getDeleteCount() == 0);
  }

  @Test
  void aWriteCheckNamesTheShapesThatWorkAndLeavesTheDeviceAsItWas() {
    Map<Personality, List<String>> working =
        Map.of(
            Personality.SONIC, List.of("json-ietf-wrapped"),
            Personality.SCALAR, List.of("scalar"),
            Personality.IOSXR, List.of("json-ietf-leaves"));
    working.forEach(
        (personality, shapes) -> {
          Box box = add(configured(personality), personality.toString());
          var before = box.device().value("/");
          for (String leaf : List.of(DESCRIPTION, "/system/hostname")) {
            CheckTargetResponse report = check(box.name(), leaf);
            assertThat(report.getWorkingValuesList()).as("%s", report).isEqualTo(shapes);
            assertThat(verdicts(report)).contains("write PASS");
            assertThat(box.device().value("/")).isEqualTo(before);
          }
        });
  }

  @Test
  void aWriteThatIsAppliedThoughRefusedIsUndoneToo() {
    Box box = add(configured(Personality.LENIENT), "generic");
    box.device().refuse(Refusal.ALWAYS.butApplying());
    assertThat(verdicts(check(box.name(), DESCRIPTION))).contains("write FAIL");
    assertThat(box.device().value(DESCRIPTION)).contains("confidential");
  }

  @Test
  void aWriteCheckRefusesALeafThatItCouldNotRestoreExactly() {
    Box box = add(configured(Personality.LENIENT), "generic");
    Map.of(
            "/ports/port[name=private]", "needs a leaf",
            "/ports/port[name=private]/name", "not a key",
            "/ports/port[name=private]/access", "in a choice",
            "/ports/port[name=private]/mtu", "PATH=VALUE",
            "/ports/port[name=other]/description", "is not on the device")
        .forEach(
            (path, reason) ->
                assertThat(refusal(() -> check(box.name(), path)).getDescription())
                    .contains(reason));
    assertThat(box.device().sets()).allMatch(set -> set.request().getUpdateCount() == 0);
  }

  @Test
  void onlyTheDetailsOfAReportHoldConfiguration() {
    Device device = device(Fleet.of(1).ignoreArbitration());
    device.change(DESCRIPTION, "confidential");
    device.mask(DESCRIPTION);
    CheckTargetResponse.Builder report = check(add(device, "generic").name(), "").toBuilder();

    assertThat(verdicts(report.build())).contains("read WARNING", "arbitration WARNING");
    assertThat(report.getFindings(2).getDetails(0)).contains("private");
    report.getFindingsBuilderList().forEach(CheckTargetResponse.Finding.Builder::clearDetails);
    assertThat(report.toString())
        .contains("/ports/port/description")
        .doesNotContain("private", "confidential", device.address());
  }

  @Test
  void aCheckUnderTheWrongDialectSuggestsSettings() {
    Device device = configured(Personality.SRLINUX);
    api.add(Api.spec(device).setModel("lab"));
    CheckTargetResponse report = check(device.name(), "");
    assertThat(verdicts(report)).contains("read FAIL");
    assertThat(report.getSuggestedSettingsMap()).isEqualTo(Map.of("origin", "openconfig"));

    device.down();
    assertThat(verdicts(check(device.name(), ""))).startsWith("connection FAIL", "login SKIPPED");
  }
}
