package io.lockstep.controller.core.command;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredRolloutPlan;
import io.lockstep.api.log.TargetNames;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.RolloutOptions;
import io.lockstep.controller.core.ReconcileLoop;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.retention.UserShare;
import io.lockstep.controller.core.rollout.WaveConfirmation;
import io.lockstep.controller.core.rollout.WavePlanner;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.tree.Path;
import java.time.Duration;
import java.util.List;

/** Validates a new rollout's whole change on all its targets, and plans its waves. */
record RolloutAdmission(TransactionCommands transactions, StateLimits limits) {
  /** The deadline of a wave, if neither the request nor the cluster gives one. */
  private static final Duration WAVE_DEADLINE = Duration.ofMinutes(5);

  /** Writes nothing: the change is tried as one transaction on a copy of the state. */
  StoredRolloutPlan plan(ReconcileLoop loop, Command command, long id) throws Refused {
    State state = loop.state();
    FormatLevel.require(state, FormatLevel.ROLLOUTS, "a rollout");
    if (state.cluster().getPaused()) {
      throw Refused.precondition("no rollout can start until the cluster is resumed");
    }
    requireRoom(state, command.getUser());
    Command.StartRollout start = command.getStartRollout();
    Command.Submit change = withDefaults(start.getChange(), start.getOptions(), id);
    Transaction whole = validated(loop.fork(), command, change);
    for (TargetNames watched : start.getWatchedList()) {
      for (String name : watched.getNamesList()) {
        Lookup.target(state, name);
      }
    }
    StoredRolloutPlan.Builder plan =
        StoredRolloutPlan.newBuilder()
            .setUser(command.getUser())
            .setComment(change.getComment())
            .setCreated(state.time())
            .setStartedAfter(state.lastTransaction())
            .setOptions(start.getOptions())
            .addAllWaves(WavePlanner.waves(state, whole.targets(), start.getOptions()))
            .addAllWatched(start.getWatchedList())
            .setChange(change.toByteString());
    for (Command.Share share : change.getSharesList()) {
      String name = share.getTarget();
      List<Path> reserved = Footprint.of(whole.operations(name));
      reserved.addAll(whole.pinnedEdits().ownershipFootprint(name));
      plan.addReservedPaths(OperationWriter.writePaths(reserved));
      plan.addWritablePaths(CommandRights.writablePaths(state, command, name));
    }
    return plan.build();
  }

  private Command.Submit withDefaults(Command.Submit given, RolloutOptions options, long id) {
    Command.Submit.Builder change = given.toBuilder().setRollout(id);
    if (given.getApplyWithinMillis() == 0) {
      change.setApplyWithinMillis(
          (limits.applyWithin().isZero() ? WAVE_DEADLINE : limits.applyWithin()).toMillis());
    }
    if (!given.hasConfirmation()) {
      long seconds = options.getSettle().getSeconds() + options.getSoak().getSeconds();
      change
          .getConfirmationBuilder()
          .setWithinMillis(WaveConfirmation.MARGIN.plusSeconds(seconds).toMillis());
    }
    return change.build();
  }

  private Transaction validated(ReconcileLoop copy, Command command, Command.Submit change)
      throws Refused {
    List<Command.Share> shares = change.getSharesList();
    Command submit =
        Command.newBuilder()
            .setUser(command.getUser())
            .putAllRights(command.getRightsMap())
            .setSubmit(WaveConfirmation.withShares(copy.state(), change, shares))
            .build();
    long index = transactions.submit(copy, submit);
    Transaction whole = copy.state().require(index);
    if (!whole.isFailed()) {
      return whole;
    }
    Failure failure = whole.stored().getFailure();
    Result.Refusal refusal =
        switch (failure.getCause()) {
          case INVALID -> Result.Refusal.INVALID_ARGUMENT;
          case NOT_PERMITTED -> Result.Refusal.PERMISSION_DENIED;
          default -> Result.Refusal.FAILED_PRECONDITION;
        };
    throw new Refused(
        refusal,
        command.getStartRollout().getWithholdsReasons()
            ? "the change is not valid on all its targets; a dry run says why"
            : failure.getMessage());
  }

  /** Like a transaction, a rollout of any size is taken as long as there is room left. */
  private void requireRoom(State state, String user) throws Refused {
    List<Rollout> open = state.rollouts().open().values();
    List<Rollout> own =
        open.stream().filter(rollout -> rollout.plan().stored().getUser().equals(user)).toList();
    if (!UserShare.admits(StateLimits.ROLLOUTS, open.size(), 1, own::size)) {
      throw Refused.limit(
          "the limit of " + StateLimits.ROLLOUTS + " unfinished rollouts is reached");
    }
    if (!UserShare.admits(limits.bytes(), bytes(open), 1, () -> bytes(own))) {
      throw Refused.limit(
          "the limit of %d MiB of unfinished rollouts is reached; the first is %d"
              .formatted(limits.bytes() >> 20, open.get(0).id()));
    }
  }

  private static long bytes(List<Rollout> rollouts) {
    return rollouts.stream().mapToLong(Rollout::bytes).sum();
  }
}
