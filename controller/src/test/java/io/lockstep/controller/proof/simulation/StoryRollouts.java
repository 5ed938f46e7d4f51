package io.lockstep.controller.proof.simulation;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.ControlRollout;
import io.lockstep.api.log.Entry;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.v1.Check;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.proof.TraceFormat;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The commands about rollouts in a story. */
final class StoryRollouts {
  private StoryRollouts() {}

  /**
   * The options are {@code waves=1,50%}, {@code settle=SECONDS} and {@code soak=SECONDS}, and the
   * checks {@code stays=VALUE} on the rollout's own targets and {@code watch=TARGET} on another.
   */
  static Command.Builder start(
      Command.Submit.Builder change, Function<String, Optional<String>> option) {
    Function<String, Duration> seconds =
        name -> Duration.ofSeconds(Long.parseLong(option.apply(name).orElse("0")));
    RolloutCommand rollout =
        new RolloutCommand(change, seconds.apply("settle"), seconds.apply("soak"));
    List.of(option.apply("waves").orElse("1").split(",", -1)).forEach(rollout::wave);
    option
        .apply("stays")
        .ifPresent(
            value -> rollout.check(Check.newBuilder().setName("own").setStays(value), List.of()));
    option
        .apply("watch")
        .ifPresent(
            name ->
                rollout.check(
                    Check.newBuilder().setName("spine").setExpect("after >= before * 0.9"),
                    List.of(name)));
    return rollout.command();
  }

  /** As in {@code pause 1}. */
  static Command control(String verb, long id) {
    return RolloutCommand.control(id, ControlRollout.Action.valueOf(verb.toUpperCase(Locale.ROOT)))
        .build();
  }

  /** A report that the checks held in the current round: {@code ROLLOUT TARGET NODE TERM}. */
  static Command held(State state, List<String> words) {
    long id = Long.parseLong(words.get(0));
    Command.Builder command = Command.newBuilder();
    command
        .getCheckReportsBuilder()
        .setNode(words.get(2))
        .addReportsBuilder()
        .setRollout(id)
        .setRound(state.rollouts().open().require(id).round().getNumber())
        .setTarget(words.get(1))
        .setTerm(Long.parseLong(words.get(3)))
        .setHeld(true);
    return command.build();
  }

  /** Shows the records about rollouts, with one line for each entry that has any. */
  static void records(List<Entry> entries, Consumer<String> output) {
    entries.stream()
        .map(
            entry ->
                entry.getRecordsList().stream()
                    .filter(LogRecord::hasRollout)
                    .map(record -> TraceFormat.of(record.getRollout().getChangeCase()))
                    .collect(Collectors.joining(", ")))
        .filter(line -> !line.isEmpty())
        .forEach(output);
  }
}
