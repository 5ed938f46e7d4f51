package io.lockstep.cli.transaction;

import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.Transaction;
import io.lockstep.cli.rollout.RolloutFollower;
import io.lockstep.cli.rollout.RolloutJson;
import io.lockstep.cli.rollout.RolloutOutcome;
import io.lockstep.cli.rollout.RolloutText;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Terminal;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Follows the rollout that a command has started, or shows its dry run, and chooses the exit code.
 */
public final class RolloutReporter {
  private final Terminal terminal;
  private final boolean printsJson;
  private final @Nullable RolloutFollower follower;

  /**
   * @param follower null not to wait for the rollout
   */
  RolloutReporter(Terminal terminal, boolean printsJson, @Nullable RolloutFollower follower) {
    this.terminal = terminal;
    this.printsJson = printsJson;
    this.follower = follower;
  }

  /**
   * @param dryRunFields adds the command's own fields to the JSON of a dry run
   */
  public ExitCode report(Rollout answer, Consumer<Json.ObjectBuilder> dryRunFields)
      throws InterruptedException {
    RolloutOutcome outcome = new RolloutOutcome(terminal, printsJson);
    if (answer.getDryRun()) {
      printPlan(answer, dryRunFields);
      return outcome.tried(answer);
    }
    Rollout rollout = follower == null ? answer : follower.await(answer, !printsJson);
    printJson(rollout);
    return follower == null ? outcome.started(rollout) : outcome.followed(rollout);
  }

  /**
   * Waits for the rollouts that wrote the values which a command found in place, since they can
   * still be undone. Reports the first that does not end as done.
   */
  public ExitCode awaitEarlier(List<Long> ids) throws InterruptedException {
    for (long id : ids) {
      if (follower == null) {
        terminal.warn("rollout " + id + " wrote these values, and can still be undone");
        continue;
      }
      Rollout rollout = follower.await(follower.get(id), !printsJson);
      if (rollout.getStatus() != Rollout.Status.DONE) {
        printJson(rollout);
        return new RolloutOutcome(terminal, printsJson).followed(rollout);
      }
    }
    return ExitCode.DONE;
  }

  private void printJson(Rollout rollout) {
    if (printsJson) {
      RolloutJson.of(rollout).print(terminal);
    }
  }

  private void printPlan(Rollout plan, Consumer<Json.ObjectBuilder> fields) {
    Transaction preview = plan.getPreview();
    preview.getWarningsList().forEach(terminal::warn);
    if (printsJson) {
      Json.ObjectBuilder json = RolloutJson.of(plan).put("preview", TransactionJson.of(preview));
      fields.accept(json);
      json.print(terminal);
    } else {
      DiffPrinter.print(terminal, preview);
      DiffPrinter.printDeviceSets(terminal, preview);
      RolloutText.printPlan(terminal, plan);
    }
  }
}
