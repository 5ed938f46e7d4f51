package io.lockstep.controller.core;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.Entry;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.SnapshotLoader;
import io.lockstep.controller.core.state.SnapshotWriter;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.proof.Commands;
import io.lockstep.controller.proof.PromiseChecker;
import io.lockstep.model.Lab;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A change for many targets is stored once. */
class SharedOperationsTest {
  private static final int BYTES = 20_000;
  private static final List<String> TARGETS =
      IntStream.range(10, 40).mapToObj(n -> "t" + n).toList();

  private final LabCore core = new LabCore(TARGETS);

  @Test
  void inTheLogAndInMemory() throws IOException {
    describe("o".repeat(BYTES));
    State before = core.state();

    Entry entry = describe("n".repeat(BYTES));

    assertThat(entry.getSerializedSize()).as("one change and one inverse").isLessThan(3 * BYTES);
    State replayed = before.replay(Entry.parseFrom(entry.toByteString()));
    assertThat(replayed.open()).isEqualTo(core.state().open());
    assertShared(replayed.require(2));
    assertShared(core.state().require(2));
  }

  @Test
  void inASnapshot() {
    describe("o".repeat(BYTES));
    describe("n".repeat(BYTES));

    ByteString snapshot = ByteString.copyFrom(() -> SnapshotWriter.pieces(core.state()));

    assertThat(snapshot.size()).as("two changes and one inverse").isLessThan(4 * BYTES);
    assertShared(SnapshotLoader.load(snapshot).require(2));
    PromiseChecker.requireSnapshotKeeps(core.state());
  }

  private static void assertShared(Transaction transaction) {
    var first = transaction.proposal(TARGETS.get(0));
    assertThat(first.getInverseOperations().size()).isGreaterThan(BYTES);
    assertThat(transaction.proposals().values())
        .hasSameSizeAs(TARGETS)
        .allSatisfy(
            each -> {
              assertThat(each.getRequestedOperations()).isSameAs(first.getRequestedOperations());
              assertThat(each.getInverseOperations()).isSameAs(first.getInverseOperations());
            });
  }

  private Entry describe(String text) {
    var submit = Commands.submit(TransactionType.CHANGE);
    for (String target : TARGETS) {
      submit.addShares(
          Commands.share(target, Lab.edits("/ports/port[name=e1]/description=" + text)));
    }
    return core.decide(Commands.of(submit), 1);
  }
}
