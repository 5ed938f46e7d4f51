package io.lockstep.controller.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Report;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredKey;
import io.lockstep.controller.OneNode;
import org.junit.jupiter.api.Test;

class SequencerTest extends OneNode {
  @Test
  void aFullQueueStillAnswersTheRetryOfWhatWasDone() {
    long index = api.with("idempotency-key", "done").set(add().name(), "/system/hostname=r1");
    LocalNode node = cluster.node("n1").backend().node();
    StoredKey done =
        node.replica().state().keys().byKey().values().stream()
            .filter(key -> key.getTransaction() == index)
            .findFirst()
            .orElseThrow();
    // One that was never opened decides nothing, so its queue fills.
    Sequencer full = new Sequencer(node, 0, null, null, null);
    for (int i = 0; i < CommandQueue.MAX_WAITING; i++) {
      assertThat(full.submit(under("key " + i).build())).isNotDone();
    }

    Command.Builder retry = under(done.getKey());
    Result reused = full.submit(retry.build()).join();
    retry.getIdempotencyBuilder().setFingerprint(done.getFingerprint());

    assertThat(full.submit(retry.build()).join().getTransaction()).isEqualTo(index);
    assertThat(reused.getRefusal()).isEqualTo(Result.Refusal.FAILED_PRECONDITION);
    assertThat(full.submit(under("new").build()).join().getRefusal())
        .isEqualTo(Result.Refusal.RESOURCE_EXHAUSTED);
  }

  @Test
  void aQueueThatIsFullOfBytesStillTakesReports() {
    Sequencer full = new Sequencer(cluster.node("n1").backend().node(), 0, null, null, null);
    Command.Share.Builder mebibyte =
        Command.Share.newBuilder().setOperations(ByteString.copyFrom(new byte[1 << 20]));
    Command large =
        under("large").setSubmit(Command.Submit.newBuilder().addShares(mebibyte)).build();
    for (int i = 0; i < 128; i++) {
      assertThat(full.submit(large)).isNotDone();
    }

    assertThat(full.submit(under("new").build()).join().getReason())
        .contains("limit of 4096 waiting requests or 128 MiB");
    assertThat(full.submit(Command.newBuilder().setReport(Report.getDefaultInstance()).build()))
        .isNotDone();
  }

  @Test
  void aQueueThatOneUserHasFilledStillTakesAnothersCommands() {
    Sequencer full = new Sequencer(cluster.node("n1").backend().node(), 0, null, null, null);
    for (int i = 0; i < CommandQueue.MAX_WAITING; i++) {
      assertThat(full.submit(under("key " + i).setUser("ann").build())).isNotDone();
    }

    assertThat(full.submit(under("more").setUser("ann").build())).isDone();
    assertThat(full.submit(under("other").setUser("bob").build())).isNotDone();
  }

  private static Command.Builder under(String key) {
    return Command.newBuilder().setIdempotency(Command.Idempotency.newBuilder().setKey(key));
  }
}
