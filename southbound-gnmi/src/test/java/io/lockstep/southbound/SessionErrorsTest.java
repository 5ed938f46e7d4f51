package io.lockstep.southbound;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.grpc.Status.Code;
import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.Refusal;
import io.lockstep.southbound.WriteOutcome.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a session makes of the errors and the slowness of live devices. */
class SessionErrorsTest extends SessionFixture {
  private static final String HOSTNAME = "update /system/hostname = 'a'";
  private static final String PORT = "/ports/port[name=e]";

  @BeforeEach
  void connect() throws IOException {
    start(Fleet.of(1));
    open(target("generic"));
  }

  private WriteOutcome answered(Code code, String message) {
    device.refuse(Refusal.ALWAYS.withCode(code).saying(message));
    return send(write(HOSTNAME));
  }

  @ParameterizedTest
  @CsvSource({
    "RESOURCE_EXHAUSTED, SAI_STATUS_TABLE_FULL, REFUSED",
    "RESOURCE_EXHAUSTED, No space left on device; try again later, REFUSED",
    "RESOURCE_EXHAUSTED, the request queue is full, BUSY",
    "RESOURCE_EXHAUSTED, too many requests, BUSY",
    "ABORTED, Transaction failed. Please try again, BUSY",
    "FAILED_PRECONDITION, the system is still starting, BUSY",
    "UNKNOWN, configuration locked by user 'ops', BUSY",
    "INTERNAL, protocol lock-denied Operation failed, BUSY",
    "ABORTED, the port is blocked by spanning tree, REFUSED",
    "INVALID_ARGUMENT, mend the value and try again, REFUSED",
    "DEADLINE_EXCEEDED, the backend is slow, TIMED_OUT",
    "PERMISSION_DENIED, Unauthorized request, REFUSED",
    "PERMISSION_DENIED, no right to change the election priority, REFUSED",
    "UNAUTHENTICATED, not for this user, REFUSED"
  })
  void tellsWhatAnAnswerMeansInTheDevicesWords(Code code, String message, Kind kind) {
    WriteOutcome outcome = answered(code, message);

    assertThat(outcome.kind()).isEqualTo(kind);
    assertThat(outcome.reason()).endsWith(code + ": " + message);
  }

  @Test
  void aReasonIsAWholeStatement() {
    assertThat(answered(Code.ABORTED, "try again").reason())
        .isEqualTo("the device asks to be tried again: ABORTED: try again");
    assertThat(send(new DeviceWrite(1, 0, write(HOSTNAME).operations(), null)))
        .isEqualTo(
            new WriteOutcome(
                Kind.DENIED,
                "the device has a newer master: PERMISSION_DENIED: election ID 1:0 is lower than the master's, 1:1"));
  }

  @Test
  void aSitesOwnPatternsComeFirst() {
    open(
        target(
            "generic",
            "passing-pattern=^invalid_argument: E4\\d",
            "refusal-pattern=licen[cs]e",
            "unknown-pattern=(.*a){25}b"));

    assertThat(answered(Code.INVALID_ARGUMENT, "E42").kind()).isEqualTo(Kind.BUSY);
    assertThat(answered(Code.UNAVAILABLE, "no licence").kind()).isEqualTo(Kind.REFUSED);
    assertThat(answered(Code.UNAVAILABLE, "a".repeat(900)).kind()).isEqualTo(Kind.BUSY);
    assertThatThrownBy(() -> Dialect.of(target("generic", "passing-pattern=(").build()))
        .hasMessageContainingAll("passing-pattern", "a regular expression");
  }

  @Test
  void theManualHasTheSameTable() throws IOException {
    StringBuilder table = new StringBuilder("|---|---|---|\n");
    for (ErrorClassifier.Row row : ErrorClassifier.ROWS) {
      table.append(
          "| %s | %s | %s |\n"
              .formatted(
                  row.codes().stream().map(code -> "`" + code + "`").collect(joining(", ")),
                  row.phrases().isEmpty() ? "Anything" : String.join(", ", row.phrases()),
                  row.meaning().name().toLowerCase(Locale.ROOT).replace('_', ' ')));
    }

    assertThat(Files.readString(java.nio.file.Path.of("../docs/devices.md")))
        .contains(table + "| Any other | Anything | refusal |\n\n");
  }

  @Test
  void theNextReadWaitsForACommitThatHasTimedOut() {
    open(target("generic", "set-timeout=1s"));
    device.commitSlowly(Duration.ofHours(1));
    assertThat(send(write(HOSTNAME)))
        .isEqualTo(new WriteOutcome(Kind.TIMED_OUT, "no answer within set-timeout (1 s)"));

    var read = session.read(schema, paths("/system/hostname"), intent.root());
    var next = session.write(write(), () -> true);
    assertThat(session.probe().join()).isEqualTo(WriteOutcome.ACCEPTED);
    device.heal();

    assertThat(shown(read.join().reading(), "/system/hostname")).isEqualTo("'a'");
    assertThat(next.join()).isEqualTo(WriteOutcome.ACCEPTED);
    assertThat(device.nonEmptySetCount()).isOne();
  }

  @Test
  void theWaitForALateCommitEnds() {
    open(target("generic", "set-timeout=50ms"));
    device.commitSlowly(Duration.ofHours(1));
    assertThat(send(write(HOSTNAME)).kind()).isEqualTo(Kind.TIMED_OUT);

    assertThat(send(write()).kind()).isEqualTo(Kind.TIMED_OUT);
    await().forever().until(() -> device.waitingCalls() == 2);
  }

  @Test
  void aDeleteOfNothingIsSuccess() {
    device.failAbsentDeletes();
    change("delete " + PORT);
    change("delete " + PORT, "delete /system/hostname");
    assertThat(device.sets()).isEmpty();

    change("update /vlans/vlan = [{'id':1},{'id':2},{'id':3}]");
    change("update " + PORT + " = {'trunk':[1,2],'description':'d'}");
    change(
        "delete " + PORT + "/description",
        "delete /system/hostname",
        "update " + PORT + "/trunk = [3]");
    assertThat(device.setCount()).as("each change was still one Set").isEqualTo(3);

    // A read shows this leaf's default.
    change("delete " + PORT + "/mtu", HOSTNAME);
  }

  @ParameterizedTest
  @CsvSource({"NOT_FOUND", "UNIMPLEMENTED"})
  void aReadThatFailsSavesNothingFromItsDelete(Code code) {
    change(HOSTNAME);
    device.failAbsentDeletes();
    device.failReads(code);

    change("delete /system/hostname", "delete " + PORT, "update /system/small = 5");
  }

  @Test
  void aConfirmedCommitIsStartedThoughItsDeleteNamesNothing() {
    open(target("generic", "confirmed-commit=on"));
    device.failAbsentDeletes();
    Commit.Builder commit = Commit.newBuilder().setId("c");
    commit.getCommitBuilder().getRollbackDurationBuilder().setSeconds(3_600);

    assertThat(send(new DeviceWrite(1, 1, write("delete " + PORT).operations(), commit.build())))
        .isEqualTo(WriteOutcome.ACCEPTED);
    assertThat(device.awaitsConfirmation()).isTrue();
  }

  @Test
  void notFoundForAnUpdateStaysARefusal() {
    device.refuse(Refusal.ALWAYS.withCode(Code.NOT_FOUND).onlyTouching("/system"));

    for (DeviceWrite write : List.of(write(HOSTNAME), write("delete " + PORT, HOSTNAME))) {
      assertThat(send(write).kind()).isEqualTo(Kind.REFUSED);
    }
  }

  @Test
  void notFoundForTheDeleteOfAnEntryThatStaysIsARefusal() {
    change("update " + PORT + "/description = 'd'");
    device.refuse(Refusal.ALWAYS.withCode(Code.NOT_FOUND));
    Branch held = device.tree();
    DeviceWrite delete = new DeviceWrite(1, 1, write("delete " + PORT).operations(), null, held);

    assertThat(send(delete).kind()).isEqualTo(Kind.REFUSED);

    device.delete(PORT);
    assertThat(send(delete)).as("someone else was quicker").isEqualTo(WriteOutcome.ACCEPTED);
  }
}
