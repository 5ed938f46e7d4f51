package io.lockstep.cli.rollout;

import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Terminal;
import io.lockstep.model.Durations;
import java.time.Duration;

/**
 * Reports how a rollout stands, and chooses the exit code for it. A success goes to standard
 * output, unless that holds JSON. Anything else is explained on standard error.
 */
public final class RolloutOutcome {
  private final Terminal terminal;
  private final boolean printsJson;

  public RolloutOutcome(Terminal terminal, boolean printsJson) {
    this.terminal = terminal;
    this.printsJson = printsJson;
  }

  /** For a rollout that was followed: 0 if it is done, 1 if it is undone, and otherwise 4. */
  public ExitCode followed(Rollout rollout) {
    long id = rollout.getId();
    switch (rollout.getStatus()) {
      case DONE -> {
        Duration took = Phrases.between(rollout.getCreated(), rollout.getFinished());
        String targets = Phrases.count(RolloutText.targetCount(rollout), "target");
        return succeed(rollout, " on " + targets + " in " + Durations.format(took) + ".");
      }
      case UNDONE -> {
        terminal.error("rollout " + id + " was undone" + reason(rollout));
        return ExitCode.FAILED;
      }
      case PAUSED -> {
        terminal.note("Rollout " + id + " is paused" + reason(rollout));
        terminal.note(howToGoOn(rollout));
      }
      default -> {
        terminal.note(
            "Rollout %d is still %s%s"
                .formatted(
                    id,
                    Phrases.lower(rollout.getStatus()),
                    rollout.hasFailure() ? reason(rollout) : "."));
        if (!rollout.getWaitingFor().isEmpty()) {
          terminal.note("It waits for " + rollout.getWaitingFor() + ".");
        }
        terminal.note("It goes on by itself. " + howToFollow(id));
      }
    }
    return ExitCode.NOT_KNOWN_YET;
  }

  /**
   * For a rollout that was started or resumed, and is not followed. A repeated request can find
   * that it has ended or paused since.
   */
  public ExitCode started(Rollout rollout) {
    return rollout.getStatus() == Rollout.Status.RUNNING
        ? succeed(
            rollout, ": " + RolloutText.summary(rollout) + ". " + howToFollow(rollout.getId()))
        : followed(rollout);
  }

  /** For a dry run: 1 if the rollout would not get through, given what the devices show now. */
  public ExitCode tried(Rollout rollout) {
    if (rollout.hasFailure()) {
      terminal.error("the rollout would stop" + reason(rollout));
      return ExitCode.FAILED;
    }
    if (!printsJson) {
      terminal.print(
          "Valid on " + RolloutText.summary(rollout) + ". This was a dry run: nothing changed.");
    }
    return ExitCode.DONE;
  }

  ExitCode paused(Rollout rollout) {
    return rollout.getStatus() == Rollout.Status.PAUSED
        ? succeed(rollout, ". " + howToGoOn(rollout))
        : followed(rollout);
  }

  /** For an abort, whose success is that the change is on no target. */
  ExitCode aborted(Rollout rollout) {
    return rollout.getStatus() == Rollout.Status.UNDONE
            && rollout.getFailure().getLeftoversCount() == 0
        ? succeed(rollout, ".")
        : followed(rollout);
  }

  /** For a resume, which also succeeds by taking up an undo that a device had refused. */
  ExitCode resumed(Rollout rollout) {
    return switch (rollout.getStatus()) {
      case UNDOING -> succeed(rollout, " again. " + howToFollow(rollout.getId()));
      case UNDONE -> aborted(rollout);
      default -> started(rollout);
    };
  }

  private ExitCode succeed(Rollout rollout, String rest) {
    if (!printsJson) {
      terminal.print(
          Span.plain("Rollout " + rollout.getId() + " is "),
          RolloutText.status(rollout),
          Span.plain(rest));
    }
    return ExitCode.DONE;
  }

  private static String reason(Rollout rollout) {
    String message = rollout.getFailure().getMessage();
    return (message.contains("\n") ? ":\n" : ": ") + message;
  }

  private static String howToFollow(long id) {
    return "Follow it with 'lockstep rollout watch " + id + "'.";
  }

  private static String howToGoOn(Rollout rollout) {
    String resume = "'lockstep rollout resume " + rollout.getId() + "'";
    String abort = "'lockstep rollout abort " + rollout.getId() + "'";
    return rollout.getFailure().getCause() == RolloutFailure.Cause.UNDO_FAILED
        ? "Try the undo again with " + resume + ", or give it up with " + abort + "."
        : "Go on with " + resume + ", or undo it with " + abort + ".";
  }
}
