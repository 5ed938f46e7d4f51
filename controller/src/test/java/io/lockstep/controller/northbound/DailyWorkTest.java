package io.lockstep.controller.northbound;

import static io.lockstep.controller.Api.refusal;
import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.protobuf.TextFormat;
import com.google.protobuf.util.Durations;
import io.grpc.Status;
import io.lockstep.api.v1.AddTargetsResponse;
import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.CheckDriftRequest.Action;
import io.lockstep.api.v1.CheckDriftResponse;
import io.lockstep.api.v1.Configuration;
import io.lockstep.api.v1.Difference;
import io.lockstep.api.v1.Drift;
import io.lockstep.api.v1.DriftPolicy;
import io.lockstep.api.v1.GetConfigurationRequest;
import io.lockstep.api.v1.ImportTargetRequest;
import io.lockstep.api.v1.ReadEventsRequest;
import io.lockstep.api.v1.RestoreRequest;
import io.lockstep.api.v1.RollbackRequest;
import io.lockstep.api.v1.SyncState;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.api.v1.UpdateTargetRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.OneNode;
import io.lockstep.controller.node.NodeOptions;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.TakenSet;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Preview, import, drift and going back, through Lockstep's own services. */
class DailyWorkTest extends OneNode {
  @Override
  protected void configure(NodeOptions options) {
    options.driftInterval(Duration.ofMillis(200));
  }

  @Test
  void aDryRunShowsTheDiffAndTheSetThatTheRealOneThenHas() {
    Box box = add();
    api.change(box.name(), "/system/hostname=old", "/system/letters=abc", "/system/counter=1");
    ChangeRequest.Builder change =
        Api.changeOf(
            box.name(),
            "/system/hostname=new",
            "delete /system/letters",
            "/system/counter=1",
            "/vlans/vlan[id=7]/name=seven");

    Transaction preview =
        api.transactions()
            .change(
                change
                    .clone()
                    .setOptions(
                        TransactionOptions.newBuilder().setDryRun(true).setShowDeviceSets(true))
                    .build());

    assertThat(preview.getProposals(0).getDiffList())
        .extracting(Difference::getPath, Difference::getBefore, Difference::getAfter)
        .containsExactly(
            tuple("/system/hostname", "\"old\"", "\"new\""),
            tuple("/system/letters", "\"abc\"", ""),
            tuple("/vlans/vlan[id=7]/name", "", "\"seven\""));
    assertThat(box.device().value("/system/hostname")).contains("old");
    long index = api.transactions().change(change.build()).getIndex();
    assertThat(api.transaction(index).getProposals(0).getDiffList())
        .isEqualTo(preview.getProposals(0).getDiffList());
    List<TakenSet> sets = box.device().sets();
    assertThat(preview.getProposals(0).getDeviceSetsList())
        .containsExactly(TextFormat.printer().printToString(sets.get(sets.size() - 1).request()));
  }

  @Test
  void targetsAreChosenByGlobAndLabel() {
    Box leaf = add(device(Fleet.of(1)), spec -> spec.putLabels("role", "leaf"));
    add(device(Fleet.of(1)), spec -> spec.putLabels("role", "spine"));
    ChangeRequest.Builder change = Api.changeOf("bo?*", "/system/hostname=picked");

    change.getChangesBuilder(0).putLabels("role", "leaf");
    assertThat(api.transactions().change(change.build()).getTargetsList())
        .containsExactly(leaf.name());

    change.getChangesBuilder(0).putLabels("role", "core").setSource("change.yaml:3");
    assertThat(refusal(() -> api.transactions().change(change.build())).getDescription())
        .isEqualTo("change.yaml:3: no target has the labels {role=core}");
  }

  @Test
  void aChangeIsRefusedIfItsTargetHasChangedSinceAnIndex() {
    Box box = add();
    long seen = api.change(box.name(), "/system/hostname=a").getIndex();
    ChangeRequest guarded =
        Api.changeOf(box.name(), "/system/hostname=b")
            .setOptions(TransactionOptions.newBuilder().setIfIndex(seen))
            .build();

    assertThat(api.transactions().change(guarded).getStatus()).isEqualTo(TransactionStatus.APPLIED);
    assertThat(refusal(() -> api.transactions().change(guarded)).getCode())
        .isEqualTo(Status.Code.FAILED_PRECONDITION);
  }

  @Test
  void aRollbackBringsBackWhatWasImportedThoughTheDeviceBreaksItsModel() {
    Device device = device(Fleet.of(1).skipValidation());
    device.change("/system/hostname", "theirs");
    device.change("/ports/port[name=a]/access", "99");
    String before = device.json();
    Box box = add(device, spec -> {});
    long imported = lastTransaction();

    api.rollback(api.change(box.name(), "/system/hostname=ours").getIndex());

    assertThat(device.json()).isEqualTo(before);
    assertThat(refusal(() -> api.rollback(imported)).getDescription()).contains("it is an import");
    Configuration configuration =
        api.configurations()
            .getConfiguration(
                GetConfigurationRequest.newBuilder()
                    .setTarget(box.name())
                    .setPath("/system")
                    .setWriters(true)
                    .build());
    assertThat(configuration.getWritersList())
        .extracting(Configuration.Writer::getTransaction, Configuration.Writer::getImported)
        .containsExactly(tuple(imported, true));
  }

  @Test
  void aDeviceThatCannotBeReadIsAddedAndImportedLater() {
    Device device = device(Fleet.of(1));
    device.change("/system/hostname", "theirs");
    device.down();

    AddTargetsResponse.Result added = api.add(Api.spec(device).setModel("lab")).getResults(0);

    assertThat(added.getImportError()).isNotEmpty();
    eventually(() -> assertThat(api.target(device.name()).getReason()).contains("does not answer"));
    device.up();
    eventually(
        () ->
            assertThat(api.target(device.name()).getSyncState())
                .isEqualTo(SyncState.SYNC_STATE_SYNCHRONIZED));
    assertThat(
            api.targets()
                .importTarget(ImportTargetRequest.newBuilder().setName(device.name()).build())
                .getLeaves())
        .isEqualTo(1);
    assertThat(api.add(Api.spec(device).setModel("lab")).getResults(0).getAdded()).isFalse();
  }

  @Test
  void repairTouchesOnlyWhatIsManagedAndAcceptTakesTheRest() {
    Box box = add();
    api.change(box.name(), "/system/hostname=ours");
    box.device().delete("/system/hostname");
    box.device().change("/system/letters", "abc");

    for (int check = 0; check < 2; check++) {
      assertThat(drift(Action.REPORT).getDriftList())
          .extracting(Drift::getPath, Drift::getKind)
          .containsExactly(
              tuple("/system/hostname", Drift.Kind.MISSING),
              tuple("/system/letters", Drift.Kind.UNMANAGED));
    }
    assertThat(api.target(box.name()).getDrifted()).isEqualTo(1);

    drift(Action.REPAIR);
    assertThat(box.device().json())
        .isEqualTo("{\"lab:system\":{\"hostname\":\"ours\",\"letters\":\"abc\"}}");
    assertThat(api.target(box.name()).getDrifted()).isZero();

    box.device().change("/system/hostname", "theirs");
    drift(Action.ACCEPT);
    assertThat(api.get(box.name(), "/")).isEqualTo(box.device().json()).contains("theirs");
    assertThat(drift(Action.REPORT).getDriftList()).isEmpty();
  }

  @Test
  void aChangeInFlightIsNoDrift() {
    Box box = add();
    api.change(box.name(), "/system/hostname=old", "/system/letters=abc");
    box.device().busy();
    box.device().delete("/system/letters");

    api.with("lockstep-wait", "committed").set(box.name(), "/system/hostname=new");

    assertThat(drift(Action.REPORT).getDriftList())
        .extracting(Drift::getPath)
        .containsExactly("/system/letters");
  }

  @Test
  void theBackgroundCheckReportsOrRepairs() {
    Box reported =
        add(device(Fleet.of(1)), spec -> spec.setDriftPolicy(DriftPolicy.DRIFT_POLICY_REPORT));
    Box repaired =
        add(device(Fleet.of(1)), spec -> spec.setDriftPolicy(DriftPolicy.DRIFT_POLICY_REPAIR));
    api.change("*", "/system/hostname=ours");

    reported.device().change("/system/hostname", "theirs");
    repaired.device().change("/system/hostname", "theirs");

    eventually(() -> assertThat(api.target(reported.name()).getDrifted()).isEqualTo(1));
    eventually(() -> assertThat(repaired.device().value("/system/hostname")).contains("ours"));
    assertThat(reported.device().value("/system/hostname")).contains("theirs");
    assertThat(api.events().readEvents(ReadEventsRequest.getDefaultInstance()))
        .toIterable()
        .anyMatch(event -> event.getDrift().getTarget().equals(reported.name()));
  }

  @Test
  void restoreAndGetAtAnIndexAgree() {
    Box box = add();
    long beforeImport = lastTransaction() - 1;
    long good = api.change(box.name(), "/system/hostname=good").getIndex();
    String then = box.device().json();
    long overlapped =
        api.change(box.name(), "/system/hostname=bad", "/vlans/vlan[id=1]/name=one").getIndex();
    long later = api.change(box.name(), "/system/hostname=worse").getIndex();

    assertThat(
            refusal(
                    () ->
                        api.transactions()
                            .rollback(
                                RollbackRequest.newBuilder()
                                    .setIndex(overlapped)
                                    .setSelective(true)
                                    .build()))
                .getDescription())
        .contains("later transaction " + later);
    assertThat(
            api.configurations()
                .getConfiguration(
                    GetConfigurationRequest.newBuilder()
                        .setTarget(box.name())
                        .setAtIndex(good)
                        .build())
                .getMatches(0)
                .getValue())
        .isEqualTo(then);
    api.transactions().restore(RestoreRequest.newBuilder().setIndex(good).build());

    assertThat(box.device().json()).isEqualTo(then);
    assertThat(
            refusal(
                    () ->
                        api.transactions()
                            .restore(RestoreRequest.newBuilder().setIndex(beforeImport).build()))
                .getDescription())
        .contains("imported");
  }

  @Test
  void aChangeThatNobodyConfirmsIsRolledBackAlsoAfterARestart() {
    Box box = add();
    TransactionOptions.Builder options =
        TransactionOptions.newBuilder().setConfirmWithin(Durations.fromSeconds(1));

    Transaction change =
        api.transactions()
            .change(Api.changeOf(box.name(), "/system/hostname=risky").setOptions(options).build());
    cluster.restartAll();
    api = cluster.api();

    assertThat(change.getStatus()).isEqualTo(TransactionStatus.APPLIED);
    eventually(() -> assertThat(api.transaction(change.getIndex()).getRolledBackBy()).isPositive());
    eventually(() -> assertThat(box.device().json()).isEqualTo("{}"));
  }

  @Test
  void aTargetMovesToANewAddressWithItsHistoryButNotToAModelThatDoesNotFit() {
    Box box = add();
    long index = api.change(box.name(), "/system/hostname=moved").getIndex();
    Device spare = device(Fleet.of(1));
    TargetSpec.Builder spec =
        api.target(box.name()).getSpec().toBuilder().setAddress(spare.address());

    api.targets().updateTarget(UpdateTargetRequest.newBuilder().setTarget(spec).build());

    eventually(() -> assertThat(spare.value("/system/hostname")).contains("moved"));
    assertThat(
            refusal(
                    () ->
                        api.targets()
                            .updateTarget(
                                UpdateTargetRequest.newBuilder()
                                    .setTarget(spec.setModel("demo"))
                                    .build()))
                .getDescription())
        .contains("does not fit the model 'demo'");
    assertThat(api.rollback(index).getStatus()).isEqualTo(TransactionStatus.APPLIED);
  }

  private CheckDriftResponse drift(Action action) {
    CheckDriftResponse answer =
        api.targets().checkDrift(CheckDriftRequest.newBuilder().setAction(action).build());
    assertThat(answer.getErrorsMap()).isEmpty();
    return answer;
  }
}
