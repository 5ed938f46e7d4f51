package io.lockstep.controller.core.command;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Entry;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredKey;
import io.lockstep.controller.core.Deadlines;
import io.lockstep.controller.core.MastershipReconciler;
import io.lockstep.controller.core.ProposalReconciler;
import io.lockstep.controller.core.ReconcileLoop;
import io.lockstep.controller.core.RolloutReconciler;
import io.lockstep.controller.core.TransactionReconciler;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.proposal.ProposalValidation;
import io.lockstep.controller.core.query.Models;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.retention.Pruning;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.retention.UserShare;
import io.lockstep.controller.core.state.ClockOffsets;
import io.lockstep.controller.core.state.IdempotencyKeys;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Transaction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The entry point of the core: turns commands into one log entry, and a result for each command.
 */
public final class Decider {
  private final StateLimits limits;
  private final ProposalReconciler proposals;
  private final TransactionCommands transactionCommands;
  private final RolloutCommands rolloutCommands;
  private final RegistryCommands registryCommands;
  private final ProposalValidation validation;
  private final FormatLevel formatLevel;

  /**
   * @param entry has no records if there is nothing to write
   * @param state the state after replaying the entry
   * @param results one for each command; valid only once the entry has taken effect
   */
  public record Decision(Entry entry, State state, List<Result> results) {}

  public Decider(Models models, StateLimits limits) {
    this.limits = limits;
    this.validation = new ProposalValidation(models);
    this.formatLevel = new FormatLevel(models);
    this.proposals = new ProposalReconciler(validation);
    this.transactionCommands = new TransactionCommands(limits);
    this.rolloutCommands = new RolloutCommands(transactionCommands, limits);
    this.registryCommands = new RegistryCommands(models, limits);
  }

  /** Decides as a leader whose wall clock agrees with the log. */
  public Decision decide(State before, List<Command> commands, long now) {
    return decide(before, commands, now, before.timeOfDay(now));
  }

  /**
   * @param now the cluster's clock; the state's time never goes back
   * @param timeOfDay the leader's wall clock, in milliseconds since 1970
   */
  public Decision decide(State before, Iterable<Command> commands, long now, long timeOfDay) {
    long clock = before.format() < FormatLevel.ELAPSED_TIME ? timeOfDay : now;
    long time = Math.max(Math.max(clock, before.time()), 1);
    ReconcileLoop loop = new ReconcileLoop(proposals, before, time);
    alignClock(loop, timeOfDay);
    List<Result.Builder> results = new ArrayList<>();
    for (Command command : commands) {
      try {
        results.add(Result.newBuilder().setTransaction(executeOnce(loop, command)));
      } catch (Refused refused) {
        results.add(refused.result().toBuilder());
      }
      rolloutCommands.advance(loop);
    }
    // A command may have restored a backup, or raised the format.
    alignClock(loop, timeOfDay);
    State after = loop.records().isEmpty() ? before : loop.state();
    return new Decision(
        Entry.newBuilder()
            .setVersion(before.version())
            .setTime(time)
            .addAllRecords(loop.records())
            .build(),
        after,
        results.stream().map(result -> result.setVersion(after.version()).build()).toList());
  }

  private static void alignClock(ReconcileLoop loop, long timeOfDay) {
    if (loop.state().format() >= FormatLevel.ELAPSED_TIME) {
      loop.settle(ClockOffsets.align(loop.state(), timeOfDay));
    }
  }

  /**
   * The steps that the reconcilers would take if all were woken. It is empty after any decision.
   */
  public List<LogRecord> stepsLeft(State state) {
    List<LogRecord> steps = new ArrayList<>();
    state
        .targets()
        .values()
        .forEach(target -> steps.addAll(MastershipReconciler.step(state, target)));
    state
        .unconfirmed()
        .keys()
        .forEach(index -> steps.addAll(TransactionReconciler.step(state, index)));
    for (Transaction transaction : state.open().values()) {
      steps.addAll(TransactionReconciler.step(state, transaction.index()));
      transaction
          .targets()
          .forEach(target -> steps.addAll(proposals.step(state, transaction.index(), target)));
    }
    return steps;
  }

  /** The stored key of an earlier attempt of the same request, or null. */
  public static @Nullable StoredKey earlierTry(State state, Command.Idempotency idempotency)
      throws Refused {
    StoredKey earlier = state.keys().byKey().get(idempotency.getKey());
    if (earlier != null && !earlier.getFingerprint().equals(idempotency.getFingerprint())) {
      throw Refused.precondition("this idempotency key was already used for a different request");
    }
    return earlier;
  }

  private long executeOnce(ReconcileLoop loop, Command command) throws Refused {
    if (!command.hasIdempotency()) {
      return execute(loop, command);
    }
    Command.Idempotency idempotency = command.getIdempotency();
    StoredKey earlier = earlierTry(loop.state(), idempotency);
    if (earlier != null) {
      return earlier.getTransaction();
    }
    IdempotencyKeys keys = loop.state().keys();
    int user =
        loop.state().format() < FormatLevel.KEY_SHARES
            ? 0
            : IdempotencyKeys.userHash(command.getUser());
    boolean full =
        !idempotency.getInternal()
            && !UserShare.admits(limits.keys(), keys.clientKeyCount(), 1, () -> keys.countOf(user));
    // Commands that end work are never refused: a refused confirmation would roll a change back.
    if (full
        && !command.hasCancel()
        && !command.hasSettle()
        && !command.hasResume()
        && !command.hasControlRollout()) {
      throw Refused.limit(
          "the limit of %d idempotency keys in use is reached (--max-keys); old ones expire after --key-lifetime"
              .formatted(limits.keys()));
    }
    long transaction = execute(loop, command);
    boolean brief = idempotency.getInternal() || full;
    Duration lifetime = brief ? StateLimits.INTERNAL_KEY_LIFETIME : limits.keyLifetime();
    StoredKey.Builder key =
        StoredKey.newBuilder()
            .setKey(idempotency.getKey())
            .setFingerprint(idempotency.getFingerprint())
            .setInternal(brief)
            .setUser(user)
            .setTransaction(transaction)
            .setExpires(loop.state().time() + lifetime.toMillis());
    loop.settle(List.of(LogRecord.newBuilder().setKey(key).build()));
    return transaction;
  }

  /** Returns the transaction or the rollout that the command made or concerns, or 0. */
  private long execute(ReconcileLoop loop, Command command) throws Refused {
    if (command.hasArbitration()) {
      // As gNMI prescribes, a higher election ID is kept even if the command is then refused.
      loop.settle(ClientArbitration.claim(loop.state(), command.getArbitration()));
    }
    State state = loop.state();
    CommandRights.requireCurrent(state, command);
    switch (command.getKindCase()) {
      case SUBMIT -> {
        return transactionCommands.submit(loop, command);
      }
      case CANCEL -> {
        return TransactionCommands.cancel(loop, command.getCancel(), command.getUser());
      }
      case SETTLE -> {
        return transactionCommands.settle(loop, command);
      }
      case START_ROLLOUT -> {
        return rolloutCommands.start(loop, command);
      }
      case CONTROL_ROLLOUT -> {
        return RolloutCommands.control(loop, command.getControlRollout(), command.getUser());
      }
      case CHECK_REPORTS -> rolloutCommands.reported(loop, command.getCheckReports());
      case REPORT -> {
        rolloutCommands.reported(loop, command.getReport());
        Growth.decideReport(loop, validation, command.getReport());
      }
      case TICK -> {
        Deadlines.expire(loop);
        rolloutCommands.tick(loop);
        transactionCommands.rollBackUnconfirmed(loop);
        loop.settle(Pruning.step(loop.state(), limits));
      }
      case ADD_MODEL -> loop.settle(RegistryCommands.addModel(state, command.getAddModel()));
      case REMOVE_MODEL -> loop.settle(ModelChanges.remove(state, command.getRemoveModel()));
      case MIGRATE -> {
        return ModelChanges.migrate(loop, transactionCommands, command);
      }
      case ADD_TARGETS -> {
        ReconcileLoop.Mark mark = loop.mark();
        loop.settle(registryCommands.addTargets(state, command.getAddTargets().getTargetsList()));
        Growth.refuseIfTooLarge(loop, mark);
      }
      case UPDATE_TARGET ->
          loop.settle(registryCommands.updateTarget(state, command.getUpdateTarget()));
      case REMOVE_TARGET -> {
        loop.settle(RegistryCommands.removeTarget(state, command.getRemoveTarget()));
        loop.settle(RolloutReconciler.targetRemoved(loop.state(), command.getRemoveTarget()));
      }
      case ACKNOWLEDGE ->
          loop.settle(registryCommands.acknowledge(state, command.getAcknowledge()));
      case REMOVE_CONSUMER ->
          loop.settle(RegistryCommands.removeConsumer(state, command.getRemoveConsumer()));
      case CREATE -> loop.settle(ClusterCommands.create(state, command.getCreate()));
      case RAISE_FORMAT -> loop.settle(formatLevel.raise(state, command.getRaiseFormat()));
      case RESUME -> loop.settle(ClusterCommands.resume(state));
      case MEMBER -> loop.settle(ClusterCommands.member(state, command.getMember()));
      case REMOVE_MEMBER ->
          loop.settle(ClusterCommands.removeMember(state, command.getRemoveMember()));
      case CLAIM -> {}
      case KIND_NOT_SET ->
          throw Refused.precondition("the leader runs an older release, which lacks this command");
    }
    return 0;
  }
}
