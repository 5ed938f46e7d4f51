package io.lockstep.southbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.api.gnmi.ext.Uint128;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.BadInput;
import io.lockstep.model.Lab;
import io.lockstep.model.gnmi.GnmiText;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.Refusal;
import io.lockstep.simulator.TakenSet;
import io.lockstep.southbound.WriteOutcome.Kind;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SessionTest extends SessionFixture {
  private static final String HOSTNAME = "update /system/hostname = 'a'";

  @BeforeEach
  void connect() throws IOException {
    start(Fleet.of(1));
    open(target("generic"));
  }

  @Test
  void theDeviceGetsExactlyThePreviewedSet() throws BadInput {
    DeviceWrite write = new DeviceWrite(7, 3, write(HOSTNAME).operations(), null);
    send(write);

    assertThat(device.sets())
        .map(TakenSet::request)
        .isEqualTo(SetEncoder.encode(Dialect.of(target("generic").build()), write));
    assertThat(device.sets().get(0).electionId())
        .isEqualTo(Uint128.newBuilder().setHigh(7).setLow(3).build());
  }

  @Test
  void tellsRefusedFromBusyFromDenied() {
    device.refuse(Refusal.ALWAYS.saying("no\u001b[2J" + "!".repeat(2_000)).onlyTimes(1));
    WriteOutcome refused = send(write(HOSTNAME));
    assertThat(refused.kind()).isEqualTo(Kind.REFUSED);
    assertThat(refused.reason()).startsWith("ABORTED: no [2J!").hasSizeLessThan(1_100);

    device.busy(1);
    assertThat(send(write(HOSTNAME)).kind()).isEqualTo(Kind.BUSY);
    assertThat(send(new DeviceWrite(1, 0, List.of(), null)).kind()).isEqualTo(Kind.DENIED);
    assertThat(send(write(HOSTNAME))).isEqualTo(WriteOutcome.ACCEPTED);
    assertThat(losses).hasValue(0);
  }

  @Test
  void aTimeoutLeavesTheConnectionStanding() {
    open(target("generic", "set-timeout=50ms"));
    device.lag(Duration.ofHours(1));

    assertThat(send(write(HOSTNAME)).kind()).isEqualTo(Kind.TIMED_OUT);
    assertThat(session.probe().join()).isEqualTo(WriteOutcome.ACCEPTED);
    assertThat(losses).hasValue(0);
  }

  @Test
  void aSessionNeverReachesARestartedDevice() {
    assertThat(session.probe().join()).isEqualTo(WriteOutcome.ACCEPTED);
    device.restartEmpty();

    assertThat(send(write(HOSTNAME)).kind()).isIn(Kind.DISCONNECTED, Kind.BUSY);
    await().forever().until(() -> losses.get() == 1);
    assertThat(send(write(HOSTNAME)).kind()).isEqualTo(Kind.DISCONNECTED);
    assertThat(session.read(schema)).failsWithin(Duration.ofMinutes(1));
    assertThat(device.sets()).isEmpty();
    assertThat(losses).hasValue(1);
  }

  @Test
  void aConnectionThatBreaksDuringASetIsNoRefusal() {
    device.lag(Duration.ofHours(1));
    CompletableFuture<WriteOutcome> outcome = session.write(write(HOSTNAME), () -> true);
    await().forever().until(() -> device.waitingCalls() == 1);
    device.down();

    assertThat(outcome.join().kind()).isEqualTo(Kind.DISCONNECTED);
  }

  @Test
  void aDeviceThatIsDownIsUnreachableForTheWholeSession() {
    device.down();
    WriteOutcome outcome = send(write(HOSTNAME));
    device.up();

    assertThat(outcome.kind()).isEqualTo(Kind.UNREACHABLE);
    assertThat(outcome.reason())
        .startsWith("cannot connect to " + device.address())
        .contains("refused");
    assertThat(session.probe().join()).isEqualTo(outcome);
    assertThat(losses).hasValue(0);
  }

  @Test
  void permissionIsAskedBeforeEachPart() {
    open(target("generic", "message-size=1KiB"));
    String text = "/description = '" + "x".repeat(700) + "'";
    DeviceWrite write =
        write("update /ports/port[name=a]" + text, "update /ports/port[name=b]" + text);

    assertThat(session.write(write, () -> device.setCount() == 0).join().kind())
        .isEqualTo(Kind.WITHHELD);
    assertThat(device.setCount()).isOne();
  }

  @Test
  void whatCannotBeSaidIsRefusedWithoutBeingSent() {
    open(target("generic", "message-size=1KiB"));
    WriteOutcome outcome =
        send(write("update /ports/port[name=a]/description = '" + "x".repeat(2_000) + "'"));

    assertThat(outcome.kind()).isEqualTo(Kind.REFUSED);
    assertThat(outcome.reason()).contains("/ports/port[name=a]/description", "message-size");
    assertThat(device.sets()).isEmpty();
  }

  @Test
  void aConfirmedCommitIsPassedOnAndCanBeRepeated() {
    Commit.Builder commit = Commit.newBuilder().setId("c");
    commit.getCommitBuilder().getRollbackDurationBuilder().setSeconds(3_600);
    DeviceWrite write = new DeviceWrite(1, 1, write(HOSTNAME).operations(), commit.build());
    send(write);
    assertThat(device.awaitsConfirmation()).isFalse();

    open(target("generic", "confirmed-commit=on"));
    assertThat(List.of(send(write), send(write))).containsOnly(WriteOutcome.ACCEPTED);
    assertThat(
            send(new DeviceWrite(1, 1, write.operations(), commit.setId("other").build())).kind())
        .isEqualTo(Kind.BUSY);
    assertThat(device.awaitsConfirmation()).isTrue();
    commit.setId("c").getConfirmBuilder();
    assertThat(send(new DeviceWrite(1, 1, List.of(), commit.build())))
        .isEqualTo(WriteOutcome.ACCEPTED);
    assertThat(device.awaitsConfirmation()).isFalse();
  }

  @Test
  void aGetIsPassedOnUnderTheClientsTarget() {
    GetRequest.Builder get = GnmiText.get("/uptime").setType(GetRequest.DataType.STATE);
    get.setPrefix(GnmiText.path("/system").toBuilder().setTarget("leaf1"));
    GetResponse answer = session.get(get.build()).join();

    assertThat(answer.getNotification(0).getPrefix().getTarget()).isEqualTo("leaf1");
    assertThat(GnmiText.lines(answer).get(0)).startsWith("/system/uptime = ");
  }

  @Test
  void threadsDoNotGrowWithTheFleet() throws IOException {
    // The idle workers of earlier tests' connectors take ten seconds to end.
    Set<Thread> earlier = Thread.getAllStackTraces().keySet();
    try (Fleet many = Fleet.of(200).model(schema).start()) {
      List<CompletableFuture<WriteOutcome>> outcomes = new ArrayList<>();
      for (Device each : many.devices()) {
        TargetSpec target = target("generic").setAddress(each.address()).build();
        outcomes.add(connector.open(target, () -> {}).write(write(HOSTNAME), () -> true));
      }

      assertThat(outcomes).map(CompletableFuture::join).containsOnly(WriteOutcome.ACCEPTED);
      assertThat(Thread.getAllStackTraces().keySet())
          .filteredOn(thread -> !earlier.contains(thread))
          .hasSizeLessThan(50);
    }
  }

  @Test
  void namesakesFromTwoModulesStayApart() throws IOException {
    fleet.close();
    schema =
        Lab.compile(
            "module a { namespace a; prefix a; container top { leaf x { type string; } } }",
            "module b { namespace b; prefix b; import a { prefix a; }"
                + " augment /a:top { leaf x { type string; } } }");
    start(Fleet.of(1));
    open(target("generic", "get-encoding=proto"));
    change("update /top/a:x = 'of a'", "update /top/b:x = 'of b'");
    assertSame(read());

    open(target("scalar"));
    assertThat(send(write("update /top/b:x = 'which?'")).reason()).contains("a:x or b:x");
  }
}
