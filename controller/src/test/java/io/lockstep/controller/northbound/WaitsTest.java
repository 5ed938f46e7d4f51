package io.lockstep.controller.northbound;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.Api;
import io.lockstep.controller.OneNode;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.Refusal;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every wait for a device ends: by a deadline, by the bound on passing answers, or by a read. */
class WaitsTest extends OneNode {
  @Test
  void aSetThatMissesTheDeadlineInItsMetadataIsUndone() {
    Box up = add();
    Box down = add();
    down.device().down();
    Transaction late =
        api.with("lockstep-apply-within", "300ms").change("box*", "/system/hostname=late");
    assertThat(late.getFailure().getCause()).isEqualTo(Failure.Cause.DEADLINE);
    assertThat(late.getFailure().getMessage())
        .contains(down.name() + ": it did not take the transaction by its deadline");
    assertThat(late.hasApplyDeadline()).isTrue();
    eventually(() -> assertThat(up.device().json()).isEqualTo("{}"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"soon", "-1s", "30", "400d"})
  void aDeadlineThatIsNoTimeIsRefused(String time) {
    Box box = add();
    long before = lastTransaction();
    Status status =
        Api.refusal(
            () -> api.with("lockstep-apply-within", time).set(box.name(), "/system/hostname=r1"));
    assertThat(status.getCode()).isEqualTo(Status.Code.INVALID_ARGUMENT);
    assertThat(lastTransaction()).isEqualTo(before);
  }

  @Test
  void aPassingAnswerIsShownInTheDevicesWordsAndThenIsARefusal() {
    Box box = add(device(Fleet.of(1)), spec -> spec.putDialectSettings("retry-for", "300ms"));
    box.device()
        .refuse(
            Refusal.ALWAYS
                .withCode(Status.Code.UNAVAILABLE)
                .saying("still starting")
                .onlyTouching("/system/tag"));
    Transaction refused = api.change(box.name(), "/system/tag=never");
    assertThat(refused.getFailure().getMessage())
        .contains("retry-for", "still starting")
        .doesNotContain("does not answer");
    assertThat(api.change(box.name(), "/system/hostname=next").getStatus())
        .isEqualTo(TransactionStatus.APPLIED);
  }

  @Test
  void aNewTimeReachesADeviceThatTimesTheCommit() {
    Box box = add(device(Fleet.of(1)), spec -> spec.putDialectSettings("confirmed-commit", "on"));
    SetRequest.Builder set = Api.setOf(box.name(), "/system/hostname=r1");
    set.addExtensionBuilder()
        .getCommitBuilder()
        .setId("c")
        .getCommitBuilder()
        .getRollbackDurationBuilder()
        .setSeconds(600);
    api.gnmi().set(set.build());
    SetRequest.Builder longer = Api.setOf(box.name());
    longer
        .addExtensionBuilder()
        .getCommitBuilder()
        .setId("c")
        .getSetRollbackDurationBuilder()
        .getRollbackDurationBuilder()
        .setSeconds(1);
    // Lockstep's own rollback is held back, so that only the device's timer can end the commit.
    box.device().lagAnswers(Duration.ofMinutes(1));
    api.gnmi().set(longer.build());
    eventually(() -> assertThat(box.device().awaitsConfirmation()).isFalse());
    assertThat(box.device().json()).isEqualTo("{}");
  }
}
