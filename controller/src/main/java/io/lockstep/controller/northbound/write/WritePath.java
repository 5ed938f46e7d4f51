package io.lockstep.controller.northbound.write;

import com.google.protobuf.Message;
import io.grpc.StatusException;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredKey;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.controller.cluster.ConsistentReads;
import io.lockstep.controller.cluster.LeaderLink;
import io.lockstep.controller.cluster.LocalNode;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.command.Decider;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.CommandAuthorizer;
import io.lockstep.controller.share.FairExecutor;
import io.lockstep.model.BadInput;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Sends a client's write to the leader so that it takes effect exactly once, and waits for its
 * outcome.
 */
public final class WritePath {
  /** How many times a command is built, if the values that it is computed from keep changing. */
  private static final int PLANS = 4;

  /** Builds a command from the state that its caller may see. */
  public interface CommandPlanner {
    Command.Builder from(AuthorizedState access) throws BadInput, Refused, StatusException;
  }

  /**
   * One write that a client asks for.
   *
   * @param request distinguishes different requests that use the same idempotency key
   * @param needsLatest whether a stale state would make the plan wrong, and not merely make it fail
   */
  public record Write(
      CallContext call,
      Message request,
      TransactionOptions options,
      boolean needsLatest,
      CommandPlanner planner) {}

  /** A transaction and the state at the moment when the wait for it ended. */
  public record Outcome(AuthorizedState access, Transaction transaction, boolean dryRun) {
    public State state() {
      return access.state();
    }
  }

  /**
   * A state that shows the outcome of a command.
   *
   * @param subject the rollout or transaction that the command made or concerns
   */
  public record Performed(AuthorizedState access, long subject) {}

  private final LocalNode node;
  private final LeaderLink leader;
  private final ConsistentReads reads;
  private final Decider decider;
  private final Schemas schemas;
  private final FairExecutor workers;
  private final CompletionWaiter completions;
  private final IdempotencyKeyFactory keyFactory;

  public WritePath(
      LocalNode node,
      LeaderLink leader,
      ConsistentReads reads,
      Decider decider,
      Schemas schemas,
      FairExecutor workers) {
    this.schemas = schemas;
    this.node = node;
    this.leader = leader;
    this.reads = reads;
    this.decider = decider;
    this.workers = workers;
    this.completions = new CompletionWaiter(node.replica(), workers.of(FairExecutor.NODE));
    this.keyFactory = new IdempotencyKeyFactory(node.identity().getIncarnation());
  }

  /** Runs a command that creates no transaction. Completes with a state that shows its outcome. */
  public CompletableFuture<State> command(
      CallContext call, Message request, Command.Builder command) throws BadInput {
    Write write =
        new Write(call, request, TransactionOptions.getDefaultInstance(), false, access -> command);
    return decide(write, keyFactory.keyFor(call, request, write.options))
        .thenCompose(result -> reads.reached(result.getVersion()));
  }

  /** Whether this node's state shows that a user's write under this key was committed. */
  public boolean isCommitted(String user, String key) {
    return node.replica().state().keys().byKey().contains(IdempotencyKeyFactory.stored(user, key));
  }

  public Command.Idempotency keyFor(CallContext call, Message request) throws BadInput {
    return keyFactory.keyFor(call, request, TransactionOptions.getDefaultInstance());
  }

  /** Runs a command that creates a transaction, or cancels or confirms one. */
  public CompletableFuture<Outcome> transact(Write write) throws BadInput {
    Command.Idempotency key = keyFactory.keyFor(write.call, write.request, write.options);
    if (write.options.getDryRun()) {
      return reads
          .latest()
          .thenApplyAsync(
              Replies.step(state -> dryRun(write, state)), workers.of(write.call.user()));
    }
    return decide(write, key)
        .thenCompose(
            result -> {
              long index = result.getTransaction();
              write.call.setTransaction(index);
              return reads
                  .reached(result.getVersion())
                  .thenCompose(state -> await(write, state, index))
                  .thenApply(Replies.step(state -> outcome(write, state, index, key)));
            });
  }

  /** Runs a command, or its dry run, without waiting for any device. */
  public CompletableFuture<Performed> perform(Write write) throws BadInput {
    Command.Idempotency key = keyFactory.keyFor(write.call, write.request, write.options);
    if (write.options.getDryRun()) {
      return reads
          .latest()
          .thenApplyAsync(
              Replies.step(state -> tryOut(write, state)), workers.of(write.call.user()));
    }
    return decide(write, key)
        .thenCompose(
            result ->
                reads
                    .reached(result.getVersion())
                    .thenApply(
                        state -> new Performed(access(write, state), result.getTransaction())));
  }

  private CompletableFuture<State> await(Write write, State state, long index) {
    Transaction open = state.open().get(index);
    return open == null
            || (write.options.getWait() == TransactionOptions.Wait.COMMITTED && !open.isFailed())
        ? CompletableFuture.completedFuture(state)
        : completions.await(index, write.call.waitTimeout());
  }

  private Outcome outcome(Write write, State state, long index, Command.Idempotency key)
      throws Refused {
    StoredKey kept = state.transaction(index) == null ? Decider.earlierTry(state, key) : null;
    Transaction transaction =
        kept != null && kept.hasAnswer()
            ? Transaction.withoutProposals(kept.getAnswer())
            : Lookup.transaction(state, index);
    return new Outcome(access(write, state), transaction, false);
  }

  private Outcome dryRun(Write write, State state) throws BadInput, Refused, StatusException {
    Performed tried = tryOut(write, state);
    return new Outcome(tried.access, tried.access.state().require(tried.subject), true);
  }

  /** Runs the real core on a copy of the state, which is then discarded. */
  private Performed tryOut(Write write, State state) throws BadInput, Refused, StatusException {
    Command command = permitted(write, state).build();
    Decider.Decision decision = decider.decide(state, List.of(command), node.clock().millis());
    long index = accepted(decision.results().get(0)).getTransaction();
    return new Performed(access(write, decision.state()), index);
  }

  /** Most writes are planned on this node's local state, which saves a round trip to the leader. */
  private CompletableFuture<Result> decide(Write write, Command.Idempotency key) {
    // A restricted grant depends on labels and values, which may be stale on this node.
    if (write.needsLatest || !write.call.caller().isUnrestricted()) {
      return decideOnLatest(write, key, PLANS);
    }
    State local = node.replica().state();
    try {
      return send(write, key, local, PLANS);
    } catch (BadInput | Refused | StatusException objection) {
      // The local state may be stale, and lack a new target for example. If so, plan again.
      return reads
          .latest()
          .thenCompose(
              latest ->
                  latest.version() == local.version()
                          && !latest.keys().byKey().contains(key.getKey())
                      ? CompletableFuture.failedFuture(objection)
                      : decideOnLatest(write, key, PLANS));
    }
  }

  private CompletableFuture<Result> decideOnLatest(
      Write write, Command.Idempotency key, int plans) {
    return reads
        .latest()
        .thenComposeAsync(
            Replies.step(
                state -> {
                  // Look for an earlier attempt first: its effects may be why the plan would fail
                  // now.
                  StoredKey earlier = Decider.earlierTry(state, key);
                  return earlier == null
                      ? send(write, key, state, plans)
                      : CompletableFuture.completedFuture(
                          Result.newBuilder()
                              .setTransaction(earlier.getTransaction())
                              .setVersion(state.version())
                              .build());
                }),
            workers.of(write.call.user()));
  }

  private CompletableFuture<Result> send(
      Write write, Command.Idempotency key, State state, int plans)
      throws BadInput, Refused, StatusException {
    Command command = permitted(write, state).setIdempotency(key).build();
    return leader
        .decide(command)
        .thenCompose(
            Replies.step(
                result ->
                    result.getRefusal() == Result.Refusal.ABORTED && plans > 1
                        ? decideOnLatest(write, key, plans - 1)
                        : CompletableFuture.completedFuture(accepted(result))));
  }

  private Command.Builder permitted(Write write, State state)
      throws BadInput, Refused, StatusException {
    AuthorizedState access = access(write, state);
    Command.Builder command =
        CommandAuthorizer.check(access, write.planner.from(access)).setUser(write.call.user());
    return FormatCheck.check(state, command);
  }

  private AuthorizedState access(Write write, State state) {
    return new AuthorizedState(write.call.caller(), state, schemas);
  }

  private static Result accepted(Result result) throws Refused {
    if (result.getRefusal() != Result.Refusal.NONE) {
      throw new Refused(result.getRefusal(), result.getReason());
    }
    return result;
  }
}
