package io.lockstep.controller.northbound;

import io.lockstep.controller.cluster.LeaderLink;
import io.lockstep.controller.cluster.Reads;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.cluster.Seat;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.peer.Devices;
import io.lockstep.controller.security.Access;
import io.lockstep.model.BadInput;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * What the services stand on.
 *
 * @param workers for anything that takes longer than a glance; the log's thread must never do that
 */
public record Backend(
    Seat node,
    LeaderLink leader,
    Reads reads,
    Writes writes,
    Schemas schemas,
    Devices devices,
    Streams streams,
    Executor workers) {

  public State state() {
    return node.replica().state();
  }

  /** A state as the call's maker may see it. */
  public Access access(Call call, State state) {
    return new Access(call.caller(), state, schemas);
  }

  /** Answers from a state that is as fresh as the call asks, as its maker may see it. */
  public <T> CompletableFuture<T> view(Call call, Replies.Step<Access, T> answer) throws BadInput {
    return reads
        .at(call.level())
        .thenApplyAsync(Replies.step(state -> answer.apply(access(call, state))), workers);
  }

  /** Like {@link #view}, for an answer that shows no transaction and no value. */
  public <T> CompletableFuture<T> read(Call call, Replies.Step<State, T> answer) throws BadInput {
    return view(call, access -> answer.apply(access.state()));
  }

  /** Goes on from the latest state. */
  <T> CompletableFuture<T> withLatest(Replies.Step<State, CompletableFuture<T>> next) {
    return reads.latest().thenComposeAsync(Replies.step(next), workers);
  }
}
