package io.lockstep.controller.core;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Confirmation;
import io.lockstep.api.log.Registration;
import io.lockstep.api.log.Report;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredMember;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.cluster.Snapshots;
import io.lockstep.controller.core.command.Decider;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.state.Backup;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.proof.Commands;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.input.Edits;
import io.lockstep.model.yang.DemoModel;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Nothing but its own time running out, in a cluster that works, rolls a change back. */
class ConfirmationTest {
  private static final long WITHIN = 1_000;

  private final Decider decider =
      new Decider(new Schemas(), StateLimits.DEFAULT.withRetention(100, Duration.ofDays(1), 1));
  private State state = State.EMPTY;
  private long now = 1;

  @BeforeEach
  void applyAChangeThatAwaitsConfirmation() throws BadInput {
    decide(Command.newBuilder().setCreate(Command.Create.newBuilder().setId("old")));
    decide(
        Command.newBuilder()
            .setAddModel(Schemas.stored("demo", DemoModel.source(), DemoModel.schema())));
    decide(Command.newBuilder().setMember(StoredMember.newBuilder().setId("n1").setLive(true)));
    Registration.Builder target =
        Registration.newBuilder().setSpec(TargetSpec.newBuilder().setName("a").setModel("demo"));
    decide(Command.newBuilder().setAddTargets(Command.AddTargets.newBuilder().addTargets(target)));
    ByteString operations =
        OperationWriter.write(List.of(Edits.parse(DemoModel.schema(), "/system/motd=x")));
    decide(
        keyed("the only key")
            .setSubmit(
                Command.Submit.newBuilder()
                    .setType(TransactionType.CHANGE)
                    .setConfirmation(Confirmation.newBuilder().setWithinMillis(WITHIN))
                    .addShares(
                        Command.Share.newBuilder()
                            .setTarget("a")
                            .setModel("demo")
                            .setOperations(operations))));
    Report.Builder report = Report.newBuilder().setTarget("a").setNode("n1").setTerm(1);
    decide(Command.newBuilder().setReport(report.setTask(Report.Task.SYNCHRONIZE)));
    decide(Command.newBuilder().setReport(report.setTask(Report.Task.APPLY).setTransaction(1)));
    assertThat(state.unconfirmed().require(1L).getDeadline()).isEqualTo(now + WITHIN);
  }

  @Test
  void itCanBeConfirmedWhenAllKeysAreInUse() {
    assertThat(decide(keyed("more").setRemoveTarget("a")).getRefusal())
        .isEqualTo(Result.Refusal.RESOURCE_EXHAUSTED);

    decide(keyed("confirm").setSettle(Command.Settle.newBuilder().setIndex(1)));

    assertThat(state.unconfirmed().keys()).isEmpty();
    assertThat(state.keys().clientKeyCount()).isEqualTo(1);
  }

  @Test
  void inARestoredClusterItsTimeBeginsAnewOnResume() throws IOException {
    ByteString.Output file = ByteString.newOutput();
    Snapshots.write(state, file);
    Backup backup = Snapshots.readBackup(file.toByteString().newInput());
    state = backup.contents();
    decide(backup.describeIn(Commands.founding().get(0)).toBuilder());

    pass(10 * WITHIN);
    decide(Command.newBuilder().setResume(true));
    pass(WITHIN - 1);
    assertThat(state.require(1).stored().getRolledBackBy()).isZero();

    pass(1);
    assertThat(state.require(1).stored().getRolledBackBy()).isEqualTo(2);
  }

  private void pass(long millis) {
    now += millis;
    decide(Command.newBuilder().setTick(true));
  }

  private static Command.Builder keyed(String key) {
    return Command.newBuilder().setIdempotency(Command.Idempotency.newBuilder().setKey(key));
  }

  private Result decide(Command.Builder command) {
    Decider.Decision decision = decider.decide(state, List.of(command.build()), now);
    state = decision.state();
    return decision.results().get(0);
  }
}
