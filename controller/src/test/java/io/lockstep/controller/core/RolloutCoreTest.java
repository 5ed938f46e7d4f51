package io.lockstep.controller.core;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.util.Durations;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.ControlRollout;
import io.lockstep.api.log.Registration;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.TargetNames;
import io.lockstep.api.v1.Rollout.Status;
import io.lockstep.api.v1.RolloutFailure.Cause;
import io.lockstep.api.v1.RolloutOptions;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.cluster.Snapshots;
import io.lockstep.controller.core.command.Decider;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.rollout.WavePlanner;
import io.lockstep.controller.core.state.Backup;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.proof.Commands;
import io.lockstep.model.Lab;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The cases of rollouts that the stories in {@code rollouts.txt} cannot reach. The targets have no
 * masters, so a rollout waits for its first baseline.
 */
class RolloutCoreTest {
  private static final Command TICK = Command.newBuilder().setTick(true).build();

  private Decider decider = new Decider(new Schemas(), StateLimits.DEFAULT);
  private State state = State.EMPTY;
  private long now = 1_000_000;

  @BeforeEach
  void found() {
    decide(Commands.founding().get(0));
    decide(Commands.founding().get(2));
    decide(
        Command.newBuilder()
            .setAddModel(Schemas.stored(Commands.MODEL, Lab.source(), Lab.schema()))
            .build());
    List<Registration> targets =
        IntStream.range(0, 130)
            .mapToObj(number -> Commands.registration("t" + number, "t:1", false, false))
            .toList();
    decide(Commands.add(targets).build());
  }

  private Result decide(Command command) {
    Decider.Decision decision = decider.decide(state, List.of(command), now);
    state = decision.state();
    return decision.results().get(0);
  }

  private void tickAfter(Duration time) {
    now += time.toMillis();
    decide(TICK);
  }

  private Result start(String target, String user) {
    Command.Builder command = Command.newBuilder().setUser(user);
    Command.StartRollout.Builder start =
        command
            .getStartRolloutBuilder()
            .addWatched(TargetNames.getDefaultInstance())
            .setChange(
                Commands.submit(TransactionType.CHANGE)
                    .addShares(Commands.share(target, Lab.edits("/system/tag=hi"))));
    RolloutOptions.Builder options = start.getOptionsBuilder().setSoak(Durations.fromSeconds(5));
    options.addWavesBuilder().setCount(1);
    options.addChecksBuilder().setName("up").setPath("/system/uptime").setStays("1");
    return decide(command.build());
  }

  private Result control(long id, ControlRollout.Action action) {
    return decide(
        Command.newBuilder()
            .setControlRollout(ControlRollout.newBuilder().setId(id).setAction(action))
            .build());
  }

  private Rollout rollout(long id) {
    return state.rollouts().get(id);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          100 | 1 10% 100% | 1 10 89
          100 | 7% 40%     | 7 40 40 13
          3   | 0.1% 50%   | 1 2
          5   | 2          | 2 2 1
          2   | 9 9        | 2
          2   | -1         | 2
          """)
  void sizesAreCountsOrSharesOfAllTargetsAndTheLastRepeats(int all, String sizes, String expected)
      throws Refused {
    RolloutOptions.Builder options = RolloutOptions.newBuilder();
    for (String size : sizes.split(" ", -1)) {
      if (size.endsWith("%")) {
        options.addWavesBuilder().setPercent(Double.parseDouble(size.replace("%", "")));
      } else {
        options.addWavesBuilder().setCount(Integer.parseInt(size));
      }
    }
    List<String> targets = state.targets().keys().subList(0, all);

    List<TargetNames> waves = WavePlanner.waves(state, targets, options.build());

    assertThat(
            waves.stream().map(wave -> "" + wave.getNamesCount()).collect(Collectors.joining(" ")))
        .isEqualTo(expected);
    assertThat(waves).flatMap(TargetNames::getNamesList).isEqualTo(targets);
  }

  @Test
  void aBaselineThatNoMasterReportsPausesTheRollout() {
    start("t1", "");

    tickAfter(Duration.ofMinutes(2));
    assertThat(rollout(1).status()).isEqualTo(Status.RUNNING);
    tickAfter(Duration.ofSeconds(1));

    assertThat(rollout(1).progress().getPause().getMessage())
        .isEqualTo("t1: its master has not reported its baseline in time");
    assertThat(state.lastTransaction()).isZero();
  }

  @Test
  void aRolloutInABackupIsPausedUntilItIsResumedByName() throws IOException {
    start("t1", "");
    ByteString.Output file = ByteString.newOutput();
    Snapshots.write(state, file);
    Backup backup = Snapshots.readBackup(file.toByteString().newInput());
    Command.Builder create = Command.newBuilder();
    create.getCreateBuilder().setId("new");
    state = backup.contents();

    decide(backup.describeIn(create.build()));

    assertThat(control(1, ControlRollout.Action.RESUME).getReason()).contains("cluster is resumed");
    assertThat(start("t2", "").getReason()).contains("cluster is resumed");
    decide(Command.newBuilder().setResume(true).build());
    tickAfter(Duration.ofSeconds(1));
    assertThat(rollout(1).progress().getPause().getCause()).isEqualTo(Cause.RESTORED);
    control(1, ControlRollout.Action.RESUME);
    assertThat(rollout(1).status()).isEqualTo(Status.RUNNING);
    assertThat(start("t2", "").getTransaction()).isEqualTo(2);
  }

  @Test
  void oneUserCannotTakeEveryPlaceForRollouts() {
    IntStream.range(0, StateLimits.ROLLOUTS).forEach(number -> start("t" + number, "ann"));

    assertThat(start("t100", "ann").getReason()).contains("limit of 100 unfinished rollouts");
    assertThat(start("t100", "bob").getRefusal()).isEqualTo(Result.Refusal.NONE);
  }

  @Test
  void oldRolloutsAreForgottenAndTheirIdsAreNotUsedAgain() {
    decider = new Decider(new Schemas(), StateLimits.DEFAULT.withBytes(1000));
    for (long id = 1; id <= 3; id++) {
      start("t1", "");
      control(id, ControlRollout.Action.ABORT);
    }

    tickAfter(Duration.ofSeconds(1));
    assertThat(state.rollouts().finished().keys()).containsExactly(1L, 2L, 3L);
    tickAfter(Duration.ofMinutes(1));

    assertThat(state.rollouts().finished().keys()).containsExactly(3L);
    assertThat(control(1, ControlRollout.Action.PAUSE).getRefusal())
        .isEqualTo(Result.Refusal.OUT_OF_RANGE);
    assertThat(start("t1", "").getTransaction()).isEqualTo(4);
  }
}
