package io.lockstep.controller.northbound;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.lockstep.api.v1.CancelRequest;
import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.CheckDriftRequest.Action;
import io.lockstep.api.v1.CheckDriftResponse;
import io.lockstep.api.v1.Drift;
import io.lockstep.api.v1.Target;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.controller.Api;
import io.lockstep.controller.Http;
import io.lockstep.controller.OneNode;
import io.lockstep.simulator.Device;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a target shows of a device that refuses, hides, hashes or respells what it is sent. */
class TruthTest extends OneNode {
  private static final String MTU = "/ports/port[name=e1]/unit[index=0]/mtu";
  private static final String DESCRIPTION = "/ports/port[name=e1]/description";

  private CheckDriftResponse drift(Box box, Action action) {
    return api.targets()
        .checkDrift(
            CheckDriftRequest.newBuilder().addTargets(box.name()).setAction(action).build());
  }

  /** The device keeps an aborted change to these paths, having refused its restore. */
  private Box withRefusedRestore(String... edits) {
    Box box = add();
    Box down = add();
    down.device().down();
    ChangeRequest.Builder change = Api.changeOf("box*", edits);
    change.getOptionsBuilder().setWait(TransactionOptions.Wait.COMMITTED);
    long index = api.transactions().change(change.build()).getIndex();
    eventually(() -> assertThat(api.target(box.name()).getAppliedIndex()).isEqualTo(index));
    box.device().refuse();
    api.transactions().cancel(CancelRequest.newBuilder().setIndex(index).build());
    box.device().heal();
    return box;
  }

  @Test
  void aRefusedRestoreShowsThroughLaterChangesUntilItIsRepaired() {
    Box box = withRefusedRestore("/ports/port[name=e9]/mtu=2000");
    api.set(box.name(), "/system/hostname=unrelated");
    Target target = api.target(box.name());
    assertThat(target.getDiffers()).isTrue();
    assertThat(target.getDifferingPathsList()).contains("/ports/port[name=e9]/mtu");
    assertThat(target.getReason()).contains("refused the restore");
    Http http = Http.at(cluster.node("n1").url());
    eventually(
        () -> assertThat(http.get("/metrics").body()).contains("lockstep_differing_targets 1.0"));

    assertThat(drift(box, Action.REPAIR).getDriftList())
        .extracting(Drift::getKind)
        .containsExactly(Drift.Kind.CHANGED);
    assertThat(box.device().json()).doesNotContain("e9");
    assertThat(api.target(box.name()))
        .extracting(Target::getDiffers, Target::getReason, Target::getDifferingPathsCount)
        .containsExactly(false, "", 0);
  }

  @Test
  void aDeviceThatIsMendedByHandAgreesAtTheNextCheck() {
    Box box = withRefusedRestore("/system/hostname=aborted");
    assertThat(api.target(box.name()).getDiffers()).isTrue();
    box.device().delete("/system/hostname");
    assertThat(drift(box, Action.REPORT).getDriftList()).isEmpty();
    eventually(() -> assertThat(api.target(box.name()).getDiffers()).isFalse());
  }

  @Test
  void driftThatAChangeEndsStopsShowingWithNoCheckAskedFor() {
    Box box = add();
    api.set(box.name(), "/system/hostname=ours");
    box.device().change("/system/hostname", "theirs");
    drift(box, Action.REPORT);
    assertThat(api.target(box.name()).getDifferingPathsList()).containsExactly("/system/hostname");
    api.set(box.name(), "/system/hostname=again");
    eventually(() -> assertThat(api.target(box.name()).getDiffers()).isFalse());
  }

  @Test
  void hiddenMaskedHashedAndRespelledValuesAreNoDrift() {
    Box box = add();
    box.device().hide("/system/secret");
    box.device().mask("/system/letters");
    box.device().hash("/system/hostname");
    box.device().respell();
    api.set(
        box.name(),
        "/system/secret=AAAA",
        "/system/letters=abc",
        "/system/hostname=hunter2",
        "/system/dns=[\"2001:db8:0::f\"]",
        "/ports/port[name=e1]/description=00:aa:bb:cc:dd:ee");
    CheckDriftResponse found = drift(box, Action.REPAIR);
    assertThat(found.getDriftList()).isEmpty();
    assertThat(found.getErrorsMap()).isEmpty();
    assertThat(box.device().nonEmptySetCount()).isOne();
  }

  @Test
  void aSecretThatIsShownInClearCanDrift() {
    Box box = add();
    api.set(box.name(), "/system/secret=AAAA");
    box.device().change("/system/secret", "BBBB");
    assertThat(drift(box, Action.REPAIR).getDriftList())
        .extracting(Drift::getKind)
        .containsExactly(Drift.Kind.CHANGED);
    assertThat(box.device().value("/system/secret")).contains("AAAA");
  }

  @Test
  void aDevicesOwnDefaultIsRepairedOnceAndAnotherValueIsStillDrift() {
    Box box = add();
    box.device().addOwnDefault(MTU, "1400");
    api.set(box.name(), MTU + "=1000");
    api.set(box.name(), "delete " + MTU);
    assertThat(drift(box, Action.REPAIR).hasTransaction()).isTrue();
    long sets = box.device().nonEmptySetCount();

    CheckDriftResponse again = drift(box, Action.REPAIR);
    assertThat(again.getDriftList())
        .extracting(Drift::getKind, Drift::getDeviceOwn)
        .containsExactly(tuple(Drift.Kind.UNMANAGED, true));
    assertThat(api.target(box.name()).getDiffers()).isFalse();
    assertThat(box.device().nonEmptySetCount()).isEqualTo(sets);

    box.device().change(MTU, "900");
    assertThat(drift(box, Action.REPAIR).hasTransaction()).isTrue();
    assertThat(box.device().value(MTU)).contains("1400");
  }

  @Test
  void aCipherTextThatIsSaltedAnewForEachReadIsNoDrift() {
    Box box = add();
    api.set(box.name(), "/system/hostname=r1", DESCRIPTION + "=$6$salt$cipher");
    box.device().resalt(DESCRIPTION, Device.Resalting.EACH_READ);

    for (Action action : List.of(Action.REPAIR, Action.ACCEPT)) {
      CheckDriftResponse found = drift(box, action);
      assertThat(found.getDriftList()).isEmpty();
      assertThat(found.hasTransaction()).isFalse();
    }
  }

  @Test
  void oneThatIsSaltedAnewByEachSetIsRepairedOnce() {
    Box box = add();
    api.set(box.name(), DESCRIPTION + "=$6$salt$cipher");
    box.device().resalt(DESCRIPTION, Device.Resalting.EACH_SET);

    assertThat(drift(box, Action.REPAIR).hasTransaction()).isTrue();
    assertThat(drift(box, Action.REPAIR).hasTransaction()).isFalse();
    assertThat(api.target(box.name()).getDiffers()).isFalse();
  }

  @Test
  void aHashThatIsChangedByHandIsStillDrift() {
    Box box = add();
    api.set(box.name(), DESCRIPTION + "=$6$salt$ours");
    box.device().change(DESCRIPTION, "$6$salt$theirs");

    assertThat(drift(box, Action.REPAIR).hasTransaction()).isTrue();
    assertThat(box.device().value(DESCRIPTION)).contains("$6$salt$ours");
  }
}
