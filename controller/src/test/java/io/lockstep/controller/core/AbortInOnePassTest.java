package io.lockstep.controller.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Entry;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.proof.Commands;
import io.lockstep.model.Lab;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Many transactions abort at one moment, with others queued behind them on the target "live". */
class AbortInOnePassTest {
  private static final int DOOMED = 64;

  private final LabCore core = new LabCore(List.of("dead", "live"));

  @Test
  void aTargetsRemovalWithdrawsItsQueueOnce() {
    queueVlans(0);
    change("/system/hostname=stays", 0, "live");

    assertThat(passes(core.decide(Command.newBuilder().setRemoveTarget("dead"), 1))).isEqualTo(1);
    assertThat(core.state().open().keys()).containsExactly(DOOMED + 1L);
    assertThat(core.state().targets().require("live").committed().root().children().size())
        .isEqualTo(1);
  }

  @Test
  void deadlinesThatPassTogetherAreOnePassOnEachTarget() {
    queueVlans(10);
    change("/system/hostname=stays", 0, "live");

    assertThat(passes(core.decide(Command.newBuilder().setTick(true), 100))).isEqualTo(2);
    assertThat(core.state().open().keys()).containsExactly(DOOMED + 1L);
  }

  @Test
  void aChangeThatNeedsOneOfThemIsToldWhich() {
    queueVlans(0);
    change("/ports/port[name=e1]/access=50", 0, "live");

    assertThat(passes(core.decide(Command.newBuilder().setRemoveTarget("dead"), 1))).isLessThan(10);
    Transaction dependent = core.state().require(DOOMED + 1);
    assertThat(dependent.stored().getFailure().getCause())
        .isEqualTo(Failure.Cause.PREDECESSOR_ABORTED);
    assertThat(dependent.stored().getFailure().getMessage()).contains("without transaction 50,");
    assertThat(core.state().open().keys()).isEmpty();
  }

  private void queueVlans(long applyWithinMillis) {
    for (int id = 1; id <= DOOMED; id++) {
      change("/vlans/vlan[id=%d]/name=v%d".formatted(id, id), applyWithinMillis, "dead", "live");
    }
  }

  private void change(String edit, long applyWithinMillis, String... targets) {
    Command.Submit.Builder submit =
        Commands.submit(TransactionType.CHANGE).setApplyWithinMillis(applyWithinMillis);
    for (String target : targets) {
      submit.addShares(Commands.share(target, Lab.edits(edit)));
    }
    core.decide(Commands.of(submit), 1);
    assertThat(core.state().require(core.state().lastTransaction()).isFailed()).isFalse();
  }

  /** Each withdrawal recomputes the target's later proposals, on the leader and in every replay. */
  private static long passes(Entry entry) {
    return entry.getRecordsList().stream()
        .filter(record -> record.getProposal().hasWithdrawn())
        .count();
  }
}
