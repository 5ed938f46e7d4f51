package io.lockstep.controller.northbound.intent;

import io.grpc.Status;
import io.grpc.StatusException;
import io.lockstep.api.log.Command;
import io.lockstep.api.v1.IntentResult;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.write.SubmitCommands;
import io.lockstep.controller.northbound.write.WritePath;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.BadInput;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Plans one call's change of intents, as often as the write path asks, and remembers what the
 * answer needs from the latest plan.
 */
public final class IntentWrite implements WritePath.CommandPlanner {
  /** Ends a write before it reaches the leader, because its plan needs no transaction. */
  private static final class NothingToChange extends StatusException {
    private static final long serialVersionUID = 1;

    NothingToChange() {
      super(Status.CANCELLED);
    }
  }

  private final Schemas schemas;
  private final TransactionOptions options;
  private final Replies.Step<IntentPlanner, IntentPlan> planning;

  /** The retry of a write that was made is not planned at all. */
  private volatile IntentResult result = IntentResult.newBuilder().setChanged(true).build();

  public IntentWrite(
      Schemas schemas,
      TransactionOptions options,
      Replies.Step<IntentPlanner, IntentPlan> planning) {
    this.schemas = schemas;
    this.options = options;
    this.planning = planning;
  }

  @Override
  public Command.Builder from(AuthorizedState access) throws BadInput, Refused, StatusException {
    IntentPlan plan = planning.apply(new IntentPlanner(schemas, access, options));
    result =
        IntentResult.newBuilder()
            .setChanged(!plan.changesNothing())
            .setDigest(options.getDryRun() ? plan.digest() : "")
            .addAllUnfinished(plan.changesNothing() ? plan.unfinished() : List.of())
            .addAllUnfinishedRollouts(plan.changesNothing() ? plan.rollouts() : List.of())
            .build();
    if (plan.changesNothing()) {
      throw new NothingToChange();
    }
    return SubmitCommands.command(plan.submit());
  }

  /** The result so far, which lacks the transaction. */
  public IntentResult.Builder result() {
    return result.toBuilder();
  }

  /** The answer to the write, or else the given one if the plan turned out to change nothing. */
  public <T> CompletableFuture<T> orIfUnchanged(
      CompletableFuture<T> answer, Supplier<T> unchanged) {
    return answer.exceptionallyCompose(
        failure ->
            failure.getCause() instanceof NothingToChange
                ? CompletableFuture.completedFuture(unchanged.get())
                : CompletableFuture.failedFuture(failure));
  }
}
