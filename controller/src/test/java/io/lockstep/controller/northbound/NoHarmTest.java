package io.lockstep.controller.northbound;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.v1.AddTargetsRequest;
import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.CheckDriftResponse;
import io.lockstep.api.v1.Difference;
import io.lockstep.api.v1.ImportTargetRequest;
import io.lockstep.api.v1.RemoveTargetRequest;
import io.lockstep.api.v1.RestoreRequest;
import io.lockstep.api.v1.SyncState;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.Api;
import io.lockstep.controller.OneNode;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.Refusal;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Devices that others configure too, over real gRPC: what an undo or a reconnect must leave. */
class NoHarmTest extends OneNode {
  private static final String PORT = "/ports/port[name=e9]";
  private static final String RULES = "/routing/policy[name=p]/statement";

  private Box addPort(Consumer<Device> habit, Consumer<TargetSpec.Builder> settings) {
    Device device = device(Fleet.of(1));
    device.change(PORT, "{\"mtu\":9000,\"description\":\"theirs\"}");
    habit.accept(device);
    TargetSpec.Builder spec = Api.spec(device).setName("live" + device.port()).setModel("lab");
    settings.accept(spec);
    api.add(spec);
    return new Box(spec.getName(), device);
  }

  private Transaction abortedByAnother(Box box, String... edits) {
    Box other = add();
    other.device().lag(Duration.ofMinutes(1));
    ChangeRequest.Builder change =
        Api.changeOf(box.name(), edits)
            .addAllChanges(Api.changeOf(other.name(), "/system/hostname=x").getChangesList());
    long sets = box.device().nonEmptySetCount();
    CompletableFuture<Transaction> ended =
        CompletableFuture.supplyAsync(() -> api.transactions().change(change.build()));
    eventually(() -> assertThat(box.device().nonEmptySetCount()).isGreaterThan(sets));
    other.device().refuse();
    other.device().lag(Duration.ZERO);
    other.device().restartKeepingConfiguration();
    assertThat(ended.join().getStatus()).isEqualTo(TransactionStatus.ABORTED);
    return ended.join();
  }

  /** Drops the connection, and gives the Sets with operations that the device then gets. */
  private long writesAfterReconnect(Box box) {
    long writes = box.device().nonEmptySetCount();
    long announcements = box.device().emptySetCount();
    box.device().restartKeepingConfiguration();
    eventually(() -> assertThat(box.device().emptySetCount()).isGreaterThan(announcements));
    // It waits behind whatever the reconnect sends.
    api.set(box.name(), "/system/offset=" + lastTransaction());
    return box.device().nonEmptySetCount() - writes - 1;
  }

  private void importNow(Box box) {
    api.targets().importTarget(ImportTargetRequest.newBuilder().setName(box.name()).build());
  }

  private CheckDriftResponse drift(Box box, CheckDriftRequest.Action action) {
    return api.targets()
        .checkDrift(
            CheckDriftRequest.newBuilder().addTargets(box.name()).setAction(action).build());
  }

  @Test
  void aWrappedAnswerIsUnderstood() {
    Box box = addPort(Device::wrapAnswers, spec -> {});
    String before = box.device().json();
    api.rollback(api.set(box.name(), PORT + "/mtu=2000"));
    assertThat(box.device().json()).isEqualTo(before);
  }

  static Stream<Consumer<Device>> unreadable() {
    return Stream.of(
        Device::answerNatively,
        device -> device.failReads(Status.Code.NOT_FOUND),
        device -> device.failReads(Status.Code.UNIMPLEMENTED),
        device -> device.failReads(Status.Code.UNAVAILABLE));
  }

  @ParameterizedTest
  @MethodSource("unreadable")
  void whereNothingIsKnownAnUndoTakesBackOnlyTheLeaf(Consumer<Device> habit) {
    Box box = addPort(habit, spec -> {});
    long index = api.set(box.name(), PORT + "/mtu=2000");
    assertThat(api.transaction(index).getWarningsList())
        .singleElement()
        .asString()
        .contains(PORT, "not known");
    assertThat(api.target(box.name()).getUnknownList()).isNotEmpty();
    api.rollback(index);
    assertThat(box.device().value(PORT + "/mtu")).isNotEqualTo(Optional.of("2000"));
    assertThat(box.device().value(PORT + "/description")).contains("theirs");
  }

  @Test
  void theReadCanBeTurnedOffAndOverwritingOurOwnLeafNeedsNone() {
    Box off = addPort(device -> {}, spec -> spec.putDialectSettings("read-before-write", "off"));
    long gets = off.device().getCount();
    api.rollback(api.set(off.name(), PORT + "/mtu=2000"));
    assertThat(off.device().getCount()).isEqualTo(gets);
    assertThat(off.device().value(PORT + "/mtu")).contains("9000");

    Box on = addPort(device -> {}, spec -> {});
    gets = on.device().getCount();
    api.set(on.name(), PORT + "/mtu=2000");
    api.set(on.name(), PORT + "/mtu=3000");
    assertThat(on.device().getCount()).isEqualTo(gets + 1);
  }

  @Test
  void aRefusedChangeSendsNothingMore() {
    Box box = add();
    box.device().change(PORT + "/mtu", "9000");
    box.device().refuse(Refusal.ALWAYS.onlyTimes(1));
    String before = box.device().json();
    assertThat(api.change(box.name(), PORT + "/description=ours").getStatus())
        .isEqualTo(TransactionStatus.ABORTED);
    assertThat(box.device().json()).isEqualTo(before);
    assertThat(box.device().nonEmptySetCount()).isZero();
  }

  @Test
  void aValueSetByHandIsInTheDiffAndComesBack() {
    Box box = add();
    box.device().change("/system/hostname", "theirs");
    long index = api.set(box.name(), "/system/hostname=ours");
    assertThat(api.transaction(index).getProposals(0).getDiffList())
        .extracting(Difference::getBefore)
        .containsExactly("\"theirs\"");
    api.rollback(index);
    assertThat(box.device().value("/system/hostname")).contains("theirs");
  }

  @Test
  void anEntryMadeByHandAfterAnUndoStaysAndCanBeImported() {
    Box box = add();
    api.rollback(api.set(box.name(), PORT + "/mtu=2000"));
    box.device().change(PORT + "/description", "theirs");
    assertThat(writesAfterReconnect(box)).isZero();
    importNow(box);
    assertThat(api.get(box.name(), PORT + "/description")).isEqualTo("\"theirs\"");
  }

  @Test
  void aRestoreLeavesImportedValues() {
    Box box = add();
    long before = api.set(box.name(), "/system/hostname=r1");
    api.set(box.name(), PORT + "/mtu=2000");
    box.device().change(PORT + "/description", "theirs");
    importNow(box);
    api.transactions()
        .restore(RestoreRequest.newBuilder().setIndex(before).addTargets(box.name()).build());
    assertThat(box.device().json()).contains("theirs").doesNotContain("2000");
  }

  @Test
  void aRuleThatMovesKeepsWhatTheModelLacks() {
    Box box = add();
    box.device()
        .change(RULES, "[{\"name\":\"a\",\"accept\":[null]},{\"name\":\"b\",\"reject\":[null]}]");
    box.device().addUnmodeled(RULES + "[name=a]/note", "\"first\"");
    box.device().addUnmodeled(RULES + "[name=b]/source", "\"10.0.0.0/8\"");
    importNow(box);
    String before = box.device().json();
    abortedByAnother(box, "delete " + RULES + "[name=a]");
    assertThat(box.device().json()).isEqualTo(before).contains("10.0.0.0/8");
  }

  @Test
  void aPhysicalPortIsNeverDeletedToBeWrittenAgain() {
    Box box = addPort(device -> device.refuseDeletes(PORT), spec -> {});
    box.device().save();
    api.set(box.name(), "replace " + PORT + "={\"mtu\":2000}");
    assertThat(writesAfterReconnect(box)).isZero();
    String replaced = box.device().json();
    box.device().restartFromSaved();
    eventually(() -> assertThat(box.device().json()).isEqualTo(replaced));
  }

  @Test
  void aReconnectAfterLargeReplacesAndDeletesWritesNothing() {
    Box box = add(device(Fleet.of(1)), spec -> spec.putDialectSettings("message-size", "1KiB"));
    api.set(box.name(), "replace /={\"lab:system\":{\"hostname\":\"r1\"}}");
    assertThat(writesAfterReconnect(box)).isZero();
    String ports =
        IntStream.range(0, 60)
            .mapToObj(n -> "{\"name\":\"e" + n + "\",\"mtu\":2000}")
            .collect(Collectors.joining(",", "{\"port\":[", "]}"));
    api.set(box.name(), "replace /ports=" + ports);
    assertThat(writesAfterReconnect(box)).isZero();
    api.set(box.name(), "delete /ports/port[name=*]");
    assertThat(writesAfterReconnect(box)).isZero();
  }

  @Test
  void aDeviceThatClosesIdleConnectionsGetsNoWriteAndNoNewTerm() {
    Box box = addPort(device -> device.closeIdleConnections(Duration.ofSeconds(1)), spec -> {});
    api.set(box.name(), PORT + "/mtu=2000");
    long term = api.target(box.name()).getTerm();
    long announcements = box.device().emptySetCount();
    eventually(() -> assertThat(box.device().emptySetCount()).isGreaterThan(announcements + 1));
    assertThat(box.device().nonEmptySetCount()).isOne();
    assertThat(api.target(box.name()).getTerm()).isEqualTo(term);
  }

  @Test
  void acceptingDriftSendsNothing() {
    Box box = add();
    box.device().hide("/system/secret");
    api.set(box.name(), "/system/secret=AAAA", "/system/hostname=ours");
    box.device().change("/system/hostname", "theirs");
    drift(box, CheckDriftRequest.Action.ACCEPT);
    assertThat(api.get(box.name(), "/system/hostname")).isEqualTo("\"theirs\"");
    assertThat(writesAfterReconnect(box)).isZero();
    assertThat(box.device().nonEmptySetCount()).isEqualTo(2);
    assertThat(box.device().value("/system/secret")).contains("AAAA");
  }

  @Test
  void aRollbackReachesADeviceThatRefusesToBeSynchronized() {
    Box box = addPort(device -> {}, spec -> {});
    long index = api.set(box.name(), PORT + "/mtu=2000", "/system/hostname=ours");
    box.device().delete("/system/hostname");
    box.device().refuse(Refusal.ALWAYS.onlyTouching("/system/hostname"));
    box.device().restartKeepingConfiguration();
    eventually(
        () ->
            assertThat(api.target(box.name()).getSyncState())
                .isEqualTo(SyncState.SYNC_STATE_REFUSED));
    assertThat(api.rollback(index).getStatus()).isEqualTo(TransactionStatus.APPLIED);
    assertThat(box.device().value(PORT + "/mtu")).contains("9000");
  }

  @Test
  void aRestoreToBeforeATargetWasRemovedIsRefused() {
    Box box = add();
    long index = api.set(box.name(), "/system/hostname=first");
    api.targets().removeTarget(RemoveTargetRequest.newBuilder().setName(box.name()).build());
    api.targets()
        .addTargets(
            AddTargetsRequest.newBuilder()
                .setNoImport(true)
                .addTargets(Api.spec(box.device()).setName(box.name()).setModel("lab"))
                .build());
    api.set(box.name(), "/system/hostname=second");
    RestoreRequest restore =
        RestoreRequest.newBuilder().setIndex(index).addTargets(box.name()).build();
    assertThat(Api.refusal(() -> api.transactions().restore(restore)).getDescription())
        .contains("removed and added again");
    assertThat(box.device().value("/system/hostname")).contains("second");
  }
}
