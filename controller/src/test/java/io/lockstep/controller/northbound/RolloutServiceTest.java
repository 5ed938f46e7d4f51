package io.lockstep.controller.northbound;

import static io.lockstep.controller.Api.refusal;
import static io.lockstep.controller.RolloutClient.check;
import static io.lockstep.controller.RolloutClient.oneByOne;
import static io.lockstep.controller.RolloutClient.waveStatuses;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.util.Durations;
import io.grpc.Status;
import io.grpc.Status.Code;
import io.lockstep.api.v1.Check;
import io.lockstep.api.v1.CheckResult;
import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.ListRolloutsRequest;
import io.lockstep.api.v1.ReadEventsRequest;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.api.v1.RolloutFailure.Cause;
import io.lockstep.api.v1.StartRolloutRequest;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.api.v1.Wave;
import io.lockstep.controller.Api;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.OneNode;
import io.lockstep.controller.RolloutClient;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.FleetOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Rollouts through the real service, log and masters, on simulated devices of the demo model. */
class RolloutServiceTest extends OneNode {
  private static final String ENABLED = "/interfaces/interface[name=eth1]/enabled";
  private static final String STATUSES = "/interfaces/interface[name=*]/oper-status";
  private static final String MOTD = "/system/motd";

  private RolloutClient rollouts;
  private Fleet fleet;

  @BeforeEach
  void connect() {
    rollouts = new RolloutClient(api);
  }

  @AfterEach
  void stopFleet() {
    fleet.close();
  }

  private static Check.Builder portsStayUp() {
    return check("ports stay up", STATUSES).setStays("up");
  }

  private void start(int count) throws IOException {
    start(Fleet.of(count), (place, spec) -> {});
  }

  /** Adds the targets d1, d2 and so on, each with two ports that are up. */
  private void start(FleetOptions options, BiConsumer<Integer, TargetSpec.Builder> settings)
      throws IOException {
    fleet = options.start();
    for (int place = 0; place < fleet.devices().size(); place++) {
      Device device = fleet.device(place);
      device.change(ENABLED, "true");
      device.change("/interfaces/interface[name=eth2]/enabled", "true");
      TargetSpec.Builder spec = Api.spec(device).setName("d" + (place + 1));
      settings.accept(place, spec);
      api.add(spec);
    }
  }

  private List<String> values(String path) {
    return fleet.devices().stream().map(device -> device.value(path).orElse("")).toList();
  }

  @Test
  void aChangeThatPassesItsChecksReachesEveryWaveOnceHoweverOftenItIsSent() throws IOException {
    start(3);
    StartRolloutRequest.Builder request = oneByOne("d*", MOTD + "=hello");
    request.getOptionsBuilder().addWavesBuilder().setPercent(100);
    Check.Builder uptime = check("no restart", "/system/uptime").setExpect("after >= before * 0.9");
    RolloutClient keyed = new RolloutClient(api.with("idempotency-key", "motd"));

    long id = keyed.start(request, portsStayUp(), uptime).getId();
    Rollout done = rollouts.awaitStop(id);

    assertThat(done.getStatus()).isEqualTo(Rollout.Status.DONE);
    assertThat(done.hasFailure()).isFalse();
    assertThat(done.getWavesList())
        .extracting(wave -> List.copyOf(wave.getTargetsList()))
        .containsExactly(List.of("d1"), List.of("d2", "d3"));
    assertThat(done.getWaves(1).getChecks(0))
        .isEqualTo(
            CheckResult.newBuilder()
                .setName("ports stay up")
                .setStatus(CheckResult.Status.PASSED)
                .setTargets(3)
                .setLeaves(6)
                .build());
    assertThat(api.transaction(done.getWaves(1).getTransaction()))
        .matches(wave -> wave.getRollout() == id && wave.hasApplyDeadline());
    assertThat(keyed.start(request, portsStayUp(), uptime)).isEqualTo(done);
    assertThat(refusal(() -> keyed.start(request)).getCode()).isEqualTo(Code.FAILED_PRECONDITION);
    assertThat(values(MOTD)).containsOnly("hello");
    assertThat(fleet.devices()).allMatch(device -> device.nonEmptySetCount() == 1);
    assertThat(rollouts.list(ListRolloutsRequest.newBuilder().setLimit(1)))
        .singleElement()
        .matches(listed -> listed.getId() == id && listed.getWaves(1).getTargetCount() == 2);
    assertThat(rollouts.list(ListRolloutsRequest.newBuilder().setUnfinished(true))).isEmpty();
    assertThat(events(id))
        .startsWith("RUNNING", "1 BASELINE", "1 APPLYING", "1 SETTLING", "1 SOAKING", "1 PASSED")
        .endsWith("2 PASSED", "DONE");
    assertThat(refusal(() -> rollouts.abort(id)).getDescription()).contains("is done");
  }

  private List<String> events(long id) {
    List<String> seen = new ArrayList<>();
    api.events()
        .readEvents(ReadEventsRequest.getDefaultInstance())
        .forEachRemaining(
            event -> {
              Event.RolloutChanged change = event.getRollout();
              if (change.getId() == id) {
                seen.add(
                    change.getWave() == 0
                        ? change.getStatus().name()
                        : change.getWave() + " " + change.getWaveStatus());
              }
            });
    return seen;
  }

  @Test
  void aValidChangeThatBreaksTheFirstDeviceNeverReachesTheSecond() throws IOException {
    start(2);

    Rollout undone =
        rollouts.awaitStop(
            rollouts.start(oneByOne("d*", ENABLED + "=false"), portsStayUp()).getId());

    assertThat(undone.getStatus()).isEqualTo(Rollout.Status.UNDONE);
    assertThat(waveStatuses(undone)).containsExactly(Wave.Status.UNDONE, Wave.Status.PENDING);
    assertThat(undone.getFailure().toBuilder().clearTime().build())
        .isEqualTo(
            RolloutFailure.newBuilder()
                .setCause(Cause.CHECK_FAILED)
                .setWave(1)
                .setCheck("ports stay up")
                .setTarget("d1")
                .setPath("/interfaces/interface[name=eth1]/oper-status")
                .setBefore("\"up\"")
                .setAfter("\"down\"")
                .setMessage(
                    "check 'ports stay up' failed on d1: /interfaces/interface[name=eth1]/oper-status"
                        + " was \"up\", and is now \"down\"")
                .build());
    assertThat(values(ENABLED)).containsOnly("true");
    assertThat(fleet.device(1).nonEmptySetCount()).isZero();
  }

  @Test
  void stateIsReadAsEachDialectSays() throws IOException {
    List<Map<String, String>> dialects =
        List.of(
            Map.of("read-with", "subscribe"),
            Map.of("get-encoding", "proto", "module-prefixes", "off"),
            Map.of("get-type", "all", "get-encoding", "json", "origin", "openconfig"),
            Map.of());
    start(Fleet.of(4), (place, spec) -> spec.putAllDialectSettings(dialects.get(place)));
    fleet.device(3).wrapAnswers();
    StartRolloutRequest.Builder request = oneByOne("d*", MOTD + "=hello");
    request.getChangeBuilder().getOptionsBuilder().setDryRun(true);

    Rollout tried = rollouts.start(request, portsStayUp());

    assertThat(tried.getWavesList())
        .extracting(wave -> wave.getChecks(0).getStatus() + " " + wave.getChecks(0).getLeaves())
        .containsExactly("PASSED 2", "PASSED 2", "PASSED 2", "PASSED 2");
    assertThat(fleet.device(0).getCount()).isZero();
  }

  @Test
  void aDryRunShowsTheWavesAndTriesTheChecks() throws IOException {
    start(Fleet.of(4), (place, spec) -> spec.putLabels("site", place < 2 ? "north" : "south"));
    fleet.device(3).failReads(Code.INTERNAL);
    StartRolloutRequest.Builder request = oneByOne("d*", MOTD + "=hello");
    request.getOptionsBuilder().setSpreadBy("site");
    request.getChangeBuilder().getOptionsBuilder().setDryRun(true);
    long last = lastTransaction();

    Rollout tried =
        rollouts.start(
            request,
            portsStayUp(),
            check("no such port", STATUSES.replace("*", "eth9")).setStays("up"),
            check("all down", STATUSES).setStays("down"),
            check("not a number", STATUSES).setExpect("after > before * 2"));

    assertThat(tried.getWavesList())
        .extracting(wave -> String.join(" ", wave.getTargetsList()))
        .containsExactly("d1 d3", "d2", "d4");
    assertThat(tried.getWaves(0).getChecksList())
        .extracting(CheckResult::getStatus)
        .containsExactly(
            CheckResult.Status.PASSED,
            CheckResult.Status.NO_DATA,
            CheckResult.Status.NO_DATA,
            CheckResult.Status.NO_DATA);
    assertThat(tried.getFailure().getMessage()).endsWith("it matches nothing on the device");
    assertThat(tried.getWaves(0).getChecks(2).getMessage()).contains("has nothing to watch");
    assertThat(tried.getWaves(2).getChecks(0).getMessage()).contains("no data on d4", "INTERNAL");
    assertThat(tried.getPreview().getProposals(3).getDiff(0).getAfter()).isEqualTo("\"hello\"");
    assertThat(tried.getId()).isZero();
    assertThat(lastTransaction()).isEqualTo(last);
    assertThat(values(MOTD)).containsOnly("");
  }

  @Test
  void whatIsWrongWithTheChangeOrItsChecksIsRefusedBeforeAnyDeviceIsTouched() throws IOException {
    start(2);
    api.change("d1", "/vlans/vlan[id=7]/name=seven");
    StartRolloutRequest.Builder fine = oneByOne("d*", MOTD + "=hello");
    long last = lastTransaction();

    refuses(
        oneByOne("d*", "/interfaces/interface[name=eth1]/vlan=7"),
        request -> {},
        Code.INVALID_ARGUMENT,
        "d2: /interfaces/interface[name=eth1]/vlan");
    Check.Builder typo = check("typo", "/system/uptim").setStays("1").setSource("checks.yaml:2");
    refuses(fine, adding(typo), Code.NOT_FOUND, "checks.yaml:2: check 'typo' on d1: /system/uptim");
    refuses(fine, adding(check("c", "/system").setStays("1")), "the path of a leaf");
    refuses(fine, adding(check("c", STATUSES).setStays("sideways")), "sideways");
    refuses(fine, adding(check("c", STATUSES).setExpect("aftr == 1")), "is not defined");
    refuses(fine, adding(check("c", STATUSES)), "either stays or expect");
    refuses(fine, adding(check("", STATUSES).setStays("up")), "needs a name");
    refuses(fine, adding(portsStayUp()).andThen(adding(portsStayUp())), "two checks");
    refuses(fine, adding(check("c", "/system/users/user/password").setStays("x")), "a secret");
    refuses(fine, adding(portsStayUp().putLabels("role", "spine")), Code.NOT_FOUND, "{role=spine}");
    refuses(fine, request -> request.getOptionsBuilder().setSpreadBy("site"), "label 'site'");
    refuses(fine, request -> request.getOptionsBuilder().clearWaves(), "at least one wave");
    refuses(fine, request -> request.getOptionsBuilder().addWavesBuilder(), "a wave's size");
    refuses(
        fine,
        request -> request.getOptionsBuilder().addWavesBuilder().setPercent(Double.NaN),
        "a wave's size");
    refuses(fine, request -> request.getOptionsBuilder().getSoakBuilder().setSeconds(-1), "soak");
    refuses(
        fine,
        request -> request.getChangeBuilder().getOptionsBuilder().setApplyWithin(Durations.ZERO),
        "without a deadline");

    assertThat(lastTransaction()).isEqualTo(last);
    assertThat(refusal(() -> rollouts.get(999)).getCode()).isEqualTo(Code.NOT_FOUND);
  }

  private static Consumer<StartRolloutRequest.Builder> adding(Check.Builder check) {
    return request -> request.getOptionsBuilder().addChecks(check);
  }

  private void refuses(
      StartRolloutRequest.Builder base, Consumer<StartRolloutRequest.Builder> edit, String words) {
    refuses(base, edit, Code.INVALID_ARGUMENT, words);
  }

  private void refuses(
      StartRolloutRequest.Builder base,
      Consumer<StartRolloutRequest.Builder> edit,
      Code code,
      String words) {
    StartRolloutRequest.Builder request = base.clone();
    edit.accept(request);
    Status status = refusal(() -> rollouts.start(request));
    assertThat(status.getDescription()).contains(words);
    assertThat(status.getCode()).as(words).isEqualTo(code);
  }

  @Test
  void itsPathsAreReservedUntilItIsAbortedWhileOtherChangesGoOn() throws IOException {
    start(2);
    StartRolloutRequest.Builder request = oneByOne("d*", MOTD + "=hello");
    request.getOptionsBuilder().setSoak(Durations.fromHours(1)).setSettle(Durations.ZERO);
    long id = rollouts.start(request, portsStayUp()).getId();
    rollouts.awaitWave(id, 1, Wave.Status.SOAKING);

    assertThat(rollouts.pause(id).getFailure().getCause()).isEqualTo(Cause.PAUSED_BY_USER);
    Status reserved = refusal(() -> api.set("d2", MOTD + "=mine"));
    assertThat(reserved.getCode()).isEqualTo(Code.FAILED_PRECONDITION);
    assertThat(reserved.getDescription()).contains("rollout " + id + " reserves this");
    assertThat(api.change("d*", "/system/hostname=other").getStatus())
        .isEqualTo(TransactionStatus.APPLIED);
    assertThat(rollouts.resume(id).getWaitingFor()).isEqualTo("the soak to end");
    rollouts.abort(id);

    assertThat(rollouts.awaitEnd(id).getFailure().getCause()).isEqualTo(Cause.ABORTED_BY_USER);
    assertThat(values(MOTD)).containsOnly("");
    assertThat(values("/system/hostname")).containsOnly("other");
    api.set("d2", MOTD + "=mine");
  }

  @Test
  @Tag("long")
  void aChangeThatCutsLockstepOffUndoesItself() throws IOException {
    start(Fleet.of(2), (place, spec) -> spec.putDialectSettings("confirmed-commit", "on"));
    fleet.device(1).cutOffWhile(MOTD, "hello");
    StartRolloutRequest.Builder request = oneByOne("d*", MOTD + "=hello");
    request.getChangeBuilder().getOptionsBuilder().setConfirmWithin(Durations.fromSeconds(2));

    Rollout undone = rollouts.awaitEnd(rollouts.start(request, portsStayUp()).getId());

    assertThat(undone.getStatus()).isEqualTo(Rollout.Status.UNDONE);
    assertThat(undone.getFailure().getMessage()).contains("d2");
    await().atMost(LocalCluster.PATIENCE).until(() -> api.target("d2").getReason().isEmpty());
    assertThat(values(MOTD)).containsOnly("");
    assertThat(fleet.devices()).noneMatch(Device::awaitsConfirmation);
  }
}
