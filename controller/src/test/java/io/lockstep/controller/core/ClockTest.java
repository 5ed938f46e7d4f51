package io.lockstep.controller.core;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.Command;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.cluster.Snapshots;
import io.lockstep.controller.core.command.Decider;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.state.Backup;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.proof.Commands;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The cases of the cluster's clock that the stories in {@code clocks.txt} cannot reach. */
class ClockTest {
  private static final long START = 1_900_000_000_000L;
  private static final long DAY = Duration.ofDays(1).toMillis();

  private final Decider decider = new Decider(new Schemas(), StateLimits.DEFAULT);

  @Test
  void aRestoredClusterContinuesTheClockOfItsBackup() throws IOException {
    State old = decider.decide(founded(), List.of(), START + 5, START + 30 * DAY).state();
    ByteString.Output file = ByteString.newOutput();
    Snapshots.write(old, file);
    Backup backup = Snapshots.readBackup(file.toByteString().newInput());
    Command create = backup.describeIn(Commands.founding().get(0));

    Decider.Decision decision =
        decider.decide(backup.contents(), List.of(create), 0, START + 40 * DAY);

    State restored = backup.contents().replay(decision.entry());
    assertThat(restored.time()).isEqualTo(old.time());
    assertThat(restored.timeOfDay(restored.time())).isEqualTo(START + 40 * DAY);
    assertThat(restored.timeOfDay(START)).isEqualTo(START);
    assertThat(restored.cluster().getEpoch()).isEqualTo(START + 40 * DAY);
  }

  @Test
  void manySmallJumpsDoNotPushOutALargeOne() {
    State state = decider.decide(founded(), List.of(), START + 1, START + 1 + DAY).state();
    for (long now = START + 2; now < START + 1000; now++) {
      state = decider.decide(state, List.of(), now, now + DAY + (now % 2 == 0 ? 500 : 0)).state();
    }
    assertThat(state.cluster().getClockOffsetsCount()).isEqualTo(128);
    assertThat(state.timeOfDay(START + 1)).isEqualTo(START + 1 + DAY);
  }

  @Test
  void atFormatOneTheClockIsTheTimeOfDayAsOlderNodesExpect() {
    State old = decider.decide(State.EMPTY, Commands.founding().subList(0, 1), 0, START).state();
    assertThat(old.format()).isEqualTo(1);

    Decider.Decision decision = decider.decide(old, List.of(), START + 1, START + DAY);

    assertThat(decision.entry().getTime()).isEqualTo(START + DAY);
    assertThat(decision.entry().getRecordsList()).isEmpty();
  }

  private State founded() {
    return decider.decide(State.EMPTY, Commands.founding(), START).state();
  }
}
