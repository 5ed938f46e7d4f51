package io.lockstep.controller.northbound;

import com.google.protobuf.Message;
import io.grpc.StatusException;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredKey;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.controller.cluster.LeaderLink;
import io.lockstep.controller.cluster.Reads;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.cluster.Seat;
import io.lockstep.controller.core.Decider;
import io.lockstep.controller.core.Lookup;
import io.lockstep.controller.core.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.security.Access;
import io.lockstep.controller.security.Permits;
import io.lockstep.model.BadInput;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Takes a client's write to the leader, exactly once, and waits for what becomes of it. */
public final class Writes {
  /** How often a command is worked out, if the values that it is made from keep changing. */
  private static final int PLANS = 4;

  /** Works a command out from a state, as its caller may see it. */
  interface Plan {
    Command.Builder from(Access access) throws BadInput, Refused, StatusException;
  }

  /**
   * @param request what tells one request from another under the same idempotency key
   * @param needsLatest whether the plan would come out wrong, and not merely fail, on a stale state
   */
  record Order(
      Call call, Message request, TransactionOptions options, boolean needsLatest, Plan plan) {}

  /** A transaction as it stood when the wait for it ended. */
  public record Standing(Access access, Transaction transaction, boolean dryRun) {
    public State state() {
      return access.state();
    }
  }

  private final Seat node;
  private final LeaderLink leader;
  private final Reads reads;
  private final Decider decider;
  private final Schemas schemas;
  private final Executor workers;
  private final Endings endings;
  private final Keyring keyring;

  public Writes(
      Seat node,
      LeaderLink leader,
      Reads reads,
      Decider decider,
      Schemas schemas,
      Executor workers) {
    this.schemas = schemas;
    this.node = node;
    this.leader = leader;
    this.reads = reads;
    this.decider = decider;
    this.workers = workers;
    this.endings = new Endings(node.replica(), workers);
    this.keyring = new Keyring(node.identity().getIncarnation());
  }

  /** For a command that makes no transaction. Gives a state that shows its outcome. */
  CompletableFuture<State> command(Call call, Message request, Command.Builder command)
      throws BadInput {
    Order order =
        new Order(call, request, TransactionOptions.getDefaultInstance(), false, access -> command);
    return decide(order, keyring.keyFor(call, request, order.options))
        .thenCompose(result -> reads.reached(result.getVersion()));
  }

  Command.Idempotency keyFor(Call call, Message request) throws BadInput {
    return keyring.keyFor(call, request, TransactionOptions.getDefaultInstance());
  }

  /** For a command that makes a transaction, or moves one. */
  CompletableFuture<Standing> transact(Order order) throws BadInput {
    Command.Idempotency key = keyring.keyFor(order.call, order.request, order.options);
    if (order.options.getDryRun()) {
      return reads.latest().thenApplyAsync(Replies.step(state -> rehearse(order, state)), workers);
    }
    return decide(order, key)
        .thenCompose(
            result -> {
              long index = result.getTransaction();
              order.call.concerns(index);
              return reads
                  .reached(result.getVersion())
                  .thenCompose(state -> await(order, state, index))
                  .thenApply(Replies.step(state -> standing(order, state, index, key)));
            });
  }

  private CompletableFuture<State> await(Order order, State state, long index) {
    Transaction open = state.open().get(index);
    return open == null
            || (order.options.getWait() == TransactionOptions.Wait.COMMITTED && !open.isFailed())
        ? CompletableFuture.completedFuture(state)
        : endings.await(index, order.call.patience());
  }

  private Standing standing(Order order, State state, long index, Command.Idempotency key)
      throws Refused {
    StoredKey kept = state.transaction(index) == null ? Decider.earlierTry(state, key) : null;
    Transaction transaction =
        kept != null && kept.hasAnswer()
            ? Transaction.bare(kept.getAnswer())
            : Lookup.transaction(state, index);
    return new Standing(access(order, state), transaction, false);
  }

  /** The real core on a copy of the state, which is then thrown away. */
  private Standing rehearse(Order order, State state) throws BadInput, Refused, StatusException {
    Command command = permitted(order, state).build();
    Decider.Decision decision = decider.decide(state, List.of(command), node.pulse().millis());
    long index = accepted(decision.results().get(0)).getTransaction();
    return new Standing(access(order, decision.state()), decision.state().require(index), true);
  }

  /** The usual write is planned on this node's state, and so costs no round trip before its own. */
  private CompletableFuture<Result> decide(Order order, Command.Idempotency key) {
    // A grant with limits depends on labels and values, of which this node may not have the latest.
    if (order.needsLatest || !order.call.caller().isUnrestricted()) {
      return decideOnLatest(order, key, PLANS);
    }
    State local = node.replica().state();
    try {
      return send(order, key, local, PLANS);
    } catch (BadInput | Refused | StatusException objection) {
      // It may be about a target that this node has yet to hear of.
      return reads
          .latest()
          .thenCompose(
              latest ->
                  latest.version() == local.version()
                          && !latest.keys().byKey().contains(key.getKey())
                      ? CompletableFuture.failedFuture(objection)
                      : decideOnLatest(order, key, PLANS));
    }
  }

  private CompletableFuture<Result> decideOnLatest(
      Order order, Command.Idempotency key, int plans) {
    return reads
        .latest()
        .thenComposeAsync(
            Replies.step(
                state -> {
                  // What an earlier try did may be the very reason why the plan would fail now.
                  StoredKey earlier = Decider.earlierTry(state, key);
                  return earlier == null
                      ? send(order, key, state, plans)
                      : CompletableFuture.completedFuture(
                          Result.newBuilder()
                              .setTransaction(earlier.getTransaction())
                              .setVersion(state.version())
                              .build());
                }),
            workers);
  }

  private CompletableFuture<Result> send(
      Order order, Command.Idempotency key, State state, int plans)
      throws BadInput, Refused, StatusException {
    Command command = permitted(order, state).setIdempotency(key).build();
    return leader
        .decide(command)
        .thenCompose(
            Replies.step(
                result ->
                    result.getRefusal() == Result.Refusal.ABORTED && plans > 1
                        ? decideOnLatest(order, key, plans - 1)
                        : CompletableFuture.completedFuture(accepted(result))));
  }

  private Command.Builder permitted(Order order, State state)
      throws BadInput, Refused, StatusException {
    Access access = access(order, state);
    Command.Builder command =
        Permits.check(access, order.plan.from(access)).setUser(order.call.user());
    return FormatGate.check(state, command);
  }

  private Access access(Order order, State state) {
    return new Access(order.call.caller(), state, schemas);
  }

  private static Result accepted(Result result) throws Refused {
    if (result.getRefusal() != Result.Refusal.NONE) {
      throw new Refused(result.getRefusal(), result.getReason());
    }
    return result;
  }
}
