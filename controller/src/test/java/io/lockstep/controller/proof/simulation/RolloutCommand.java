package io.lockstep.controller.proof.simulation;

import com.google.protobuf.util.Durations;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.ControlRollout;
import io.lockstep.api.log.TargetNames;
import io.lockstep.api.v1.Check;
import java.time.Duration;
import java.util.List;

/** Builds the commands that the rollout service would send to the leader. */
final class RolloutCommand {
  private final Command.StartRollout.Builder start = Command.StartRollout.newBuilder();

  RolloutCommand(Command.Submit.Builder change, Duration settle, Duration soak) {
    start
        .setChange(change)
        .getOptionsBuilder()
        .setSettle(Durations.fromMillis(settle.toMillis()))
        .setSoak(Durations.fromMillis(soak.toMillis()));
  }

  /** Such as {@code 2} or {@code 50%}. */
  RolloutCommand wave(String size) {
    var wave = start.getOptionsBuilder().addWavesBuilder();
    if (size.endsWith("%")) {
      wave.setPercent(Double.parseDouble(size.replace("%", "")));
    } else {
      wave.setCount(Integer.parseInt(size));
    }
    return this;
  }

  /**
   * Adds a check of {@link DeviceHealth#LEAF}.
   *
   * @param watched the targets that stand for those with some labels; empty for the rollout's own
   */
  RolloutCommand check(Check.Builder check, List<String> watched) {
    if (!watched.isEmpty()) {
      check.putLabels("role", "watched");
    }
    start.getOptionsBuilder().addChecks(check.setPath(DeviceHealth.LEAF));
    start.addWatched(TargetNames.newBuilder().addAllNames(watched));
    return this;
  }

  Command.Builder command() {
    return Command.newBuilder().setStartRollout(start);
  }

  static Command.Builder control(long id, ControlRollout.Action action) {
    return Command.newBuilder()
        .setControlRollout(ControlRollout.newBuilder().setId(id).setAction(action));
  }
}
