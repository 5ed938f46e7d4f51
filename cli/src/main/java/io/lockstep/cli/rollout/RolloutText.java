package io.lockstep.cli.rollout;

import io.lockstep.api.v1.CheckResult;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.RolloutOptions;
import io.lockstep.api.v1.Wave;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Table;
import io.lockstep.cli.terminal.Terminal;
import io.lockstep.model.Durations;
import java.time.Duration;
import java.util.List;

/** Formats rollouts as text. */
public final class RolloutText {
  private RolloutText() {}

  static Span status(Rollout rollout) {
    Style style =
        switch (rollout.getStatus()) {
          case DONE -> Style.GREEN;
          case UNDOING, UNDONE -> Style.RED;
          default -> Style.YELLOW;
        };
    return new Span(style, Phrases.lower(rollout.getStatus()));
  }

  static long targetCount(Rollout rollout) {
    return rollout.getWavesList().stream().mapToLong(Wave::getTargetCount).sum();
  }

  /** As in "20 targets in 3 waves, with 1 check". */
  static String summary(Rollout rollout) {
    int checks = rollout.getOptions().getChecksCount();
    return "%s in %s, with %s"
        .formatted(
            Phrases.count(targetCount(rollout), "target"),
            Phrases.count(rollout.getWavesCount(), "wave"),
            checks == 0 ? "no checks" : Phrases.count(checks, "check"));
  }

  /** As in "5s to settle, then a soak of 30s". */
  static String timing(Rollout rollout) {
    RolloutOptions options = rollout.getOptions();
    String soak = "a soak of " + length(options.getSoak());
    return options.getSettle().equals(com.google.protobuf.Duration.getDefaultInstance())
        ? soak
        : length(options.getSettle()) + " to settle, then " + soak;
  }

  private static String length(com.google.protobuf.Duration time) {
    return Durations.format(Duration.ofSeconds(time.getSeconds(), time.getNanos()));
  }

  static String targets(Wave wave) {
    return Phrases.abbreviatedList(wave.getTargetsList());
  }

  static void printList(Terminal terminal, List<Rollout> rollouts) {
    Table table = new Table("ID", "STATUS", "PASSED", "TARGETS", "CREATED", "USER", "NOTE");
    for (Rollout one : rollouts) {
      long passed = one.getWavesList().stream().filter(Wave::hasPassed).count();
      String cause =
          one.hasFailure() ? " (" + Phrases.lower(one.getFailure().getCause()) + ")" : "";
      table.row(
          List.of(
              Span.plain(Long.toString(one.getId())),
              status(one),
              Span.plain(passed + " of " + Phrases.count(one.getWavesCount(), "wave")),
              Span.plain(Long.toString(targetCount(one))),
              Span.plain(Phrases.timeToSecond(one.getCreated())),
              Span.plain(Phrases.orDash(one.getUser())),
              Span.plain((one.getComment() + cause).strip())));
    }
    table.print(terminal);
  }

  static void printWhole(Terminal terminal, Rollout rollout) {
    terminal.print(
        new Span(Style.BOLD, "Rollout " + rollout.getId()),
        Span.plain(": " + summary(rollout) + ", "),
        status(rollout));
    new Table()
        .fact("User", rollout.getUser())
        .fact("Comment", rollout.getComment())
        .fact("Created", Phrases.time(rollout.getCreated()))
        .fact("Finished", Phrases.time(rollout.getFinished()))
        .fact("Each wave", timing(rollout))
        .fact("Spread by", rollout.getOptions().getSpreadBy())
        .fact("Waiting for", rollout.getWaitingFor())
        .fact("Reason", rollout.getFailure().getMessage())
        .print(terminal, "  ");
    terminal.print("");
    Table waves = new Table("WAVE", "STATUS", "TRANSACTION", "UNDO", "TARGETS");
    for (Wave wave : rollout.getWavesList()) {
      waves.row(
          Integer.toString(wave.getNumber()),
          Phrases.lower(wave.getStatus()),
          indexOrDash(wave.getTransaction()),
          indexOrDash(wave.getUndoTransaction()),
          targets(wave));
    }
    waves.print(terminal);
    printChecks(terminal, rollout);
  }

  /** Prints the waves of a dry run, each with all its targets, and what the checks found. */
  public static void printPlan(Terminal terminal, Rollout rollout) {
    terminal.print("");
    Table waves = new Table("WAVE", "SIZE", "TARGETS");
    for (Wave wave : rollout.getWavesList()) {
      waves.row(
          Integer.toString(wave.getNumber()),
          Integer.toString(wave.getTargetCount()),
          String.join(", ", wave.getTargetsList()));
    }
    waves.print(terminal);
    printChecks(terminal, rollout);
    terminal.print("");
  }

  private static void printChecks(Terminal terminal, Rollout rollout) {
    if (rollout.getWavesList().stream().allMatch(wave -> wave.getChecksCount() == 0)) {
      return;
    }
    Table checks = new Table("WAVE", "CHECK", "RESULT", "WATCHES");
    for (Wave wave : rollout.getWavesList()) {
      for (CheckResult check : wave.getChecksList()) {
        checks.row(
            List.of(
                Span.plain(Integer.toString(wave.getNumber())),
                Span.plain(check.getName()),
                result(check),
                Span.plain(watched(check))));
      }
    }
    terminal.print("");
    checks.print(terminal);
  }

  private static String watched(CheckResult check) {
    return check.getTargets() == 0
        ? "-"
        : Phrases.count(check.getLeaves(), "value")
            + " on "
            + Phrases.count(check.getTargets(), "target");
  }

  private static Span result(CheckResult check) {
    Style style =
        switch (check.getStatus()) {
          case HOLDING, PASSED -> Style.GREEN;
          case FAILED -> Style.RED;
          default -> Style.YELLOW;
        };
    return new Span(style, Phrases.lower(check.getStatus()));
  }

  private static String indexOrDash(long index) {
    return index == 0 ? "-" : Long.toString(index);
  }
}
