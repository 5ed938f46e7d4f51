package io.lockstep.controller.core;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Entry;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredKey;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Transaction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The core's one way in: turns commands into a log entry and an answer for each. */
public final class Decider {
  private final Policy policy;
  private final ProposalReconciler proposals;
  private final Submissions submissions;
  private final Registry registry;
  private final Validation validation;
  private final FormatLevel formatLevel;

  /**
   * @param entry has no records if there is nothing to write
   * @param state what replaying the entry gives
   * @param results one for each command; they hold only once the entry has taken effect
   */
  public record Decision(Entry entry, State state, List<Result> results) {}

  public Decider(Models models, Policy policy) {
    this.policy = policy;
    this.validation = new Validation(models);
    this.formatLevel = new FormatLevel(models);
    this.proposals = new ProposalReconciler(validation);
    this.submissions = new Submissions(policy);
    this.registry = new Registry(models, policy);
  }

  /**
   * @param now the leader's clock, in milliseconds since 1970; the state's time never goes back
   */
  public Decision decide(State before, List<Command> commands, long now) {
    long time = Math.max(Math.max(now, before.time()), 1);
    Scratch scratch = new Scratch(proposals, before, time);
    List<Result.Builder> results = new ArrayList<>(commands.size());
    for (Command command : commands) {
      try {
        results.add(Result.newBuilder().setTransaction(once(scratch, command)));
      } catch (Refused refused) {
        results.add(refused.result().toBuilder());
      }
    }
    State after = scratch.records().isEmpty() ? before : scratch.state();
    return new Decision(
        Entry.newBuilder()
            .setVersion(before.version())
            .setTime(time)
            .addAllRecords(scratch.records())
            .build(),
        after,
        results.stream().map(result -> result.setVersion(after.version()).build()).toList());
  }

  /** The steps that the reconcilers would take if all were asked. None, after any decision. */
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

  /** What an earlier try of the same request got, if there was one. */
  public static @Nullable StoredKey earlierTry(State state, Command.Idempotency idempotency)
      throws Refused {
    StoredKey earlier = state.keys().byKey().get(idempotency.getKey());
    if (earlier != null && !earlier.getFingerprint().equals(idempotency.getFingerprint())) {
      throw Refused.precondition("this idempotency key was already used for a different request");
    }
    return earlier;
  }

  private long once(Scratch scratch, Command command) throws Refused {
    if (!command.hasIdempotency()) {
      return carryOut(scratch, command);
    }
    Command.Idempotency idempotency = command.getIdempotency();
    StoredKey earlier = earlierTry(scratch.state(), idempotency);
    if (earlier != null) {
      return earlier.getTransaction();
    }
    boolean full = !idempotency.getInternal() && scratch.state().keys().counted() >= policy.keys();
    // What ends work is never refused: a confirmation that was would have a change rolled back.
    if (full && !command.hasCancel() && !command.hasSettle() && !command.hasResume()) {
      throw Refused.limit(
          "the limit of %d idempotency keys in use is reached (--max-keys); old ones expire after --key-lifetime"
              .formatted(policy.keys()));
    }
    long transaction = carryOut(scratch, command);
    boolean brief = idempotency.getInternal() || full;
    Duration lifetime = brief ? Policy.INTERNAL_KEY_LIFETIME : policy.keyLifetime();
    StoredKey.Builder key =
        StoredKey.newBuilder()
            .setKey(idempotency.getKey())
            .setFingerprint(idempotency.getFingerprint())
            .setInternal(brief)
            .setTransaction(transaction)
            .setExpires(scratch.state().time() + lifetime.toMillis());
    scratch.settle(List.of(LogRecord.newBuilder().setKey(key).build()));
    return transaction;
  }

  /** Returns the transaction that the command made or concerns, or 0. */
  private long carryOut(Scratch scratch, Command command) throws Refused {
    State state = scratch.state();
    switch (command.getKindCase()) {
      case SUBMIT -> {
        return submissions.submit(scratch, command);
      }
      case CANCEL -> {
        return Submissions.cancel(scratch, command.getCancel(), command.getUser());
      }
      case SETTLE -> {
        return submissions.settle(scratch, command);
      }
      case REPORT ->
          scratch.settle(ConfigurationReconciler.reported(validation, state, command.getReport()));
      case TICK -> {
        Deadlines.expire(scratch);
        submissions.rollBackUnconfirmed(scratch);
        scratch.settle(Pruning.step(scratch.state(), policy));
      }
      case ADD_MODEL -> scratch.settle(Registry.addModel(state, command.getAddModel()));
      case REMOVE_MODEL -> scratch.settle(ModelChanges.remove(state, command.getRemoveModel()));
      case MIGRATE -> {
        return ModelChanges.migrate(scratch, submissions, command);
      }
      case ADD_TARGETS ->
          scratch.settle(registry.addTargets(state, command.getAddTargets().getTargetsList()));
      case UPDATE_TARGET -> scratch.settle(registry.updateTarget(state, command.getUpdateTarget()));
      case REMOVE_TARGET -> scratch.settle(Registry.removeTarget(state, command.getRemoveTarget()));
      case ACKNOWLEDGE -> scratch.settle(registry.acknowledge(state, command.getAcknowledge()));
      case REMOVE_CONSUMER ->
          scratch.settle(Registry.removeConsumer(state, command.getRemoveConsumer()));
      case CREATE -> scratch.settle(Lifecycle.create(state, command.getCreate()));
      case RAISE_FORMAT -> scratch.settle(formatLevel.raise(state, command.getRaiseFormat()));
      case RESUME -> scratch.settle(Lifecycle.resume(state));
      case MEMBER -> scratch.settle(Lifecycle.member(state, command.getMember()));
      case REMOVE_MEMBER ->
          scratch.settle(Lifecycle.removeMember(state, command.getRemoveMember()));
      case KIND_NOT_SET ->
          throw Refused.precondition("the leader runs an older release, which lacks this command");
    }
    return 0;
  }
}
