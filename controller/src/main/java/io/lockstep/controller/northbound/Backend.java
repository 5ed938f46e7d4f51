package io.lockstep.controller.northbound;

import io.lockstep.controller.cluster.ConsistentReads;
import io.lockstep.controller.cluster.LeaderLink;
import io.lockstep.controller.cluster.LocalNode;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.call.StateStreams;
import io.lockstep.controller.northbound.write.WritePath;
import io.lockstep.controller.peer.DeviceReader;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.BadInput;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * The components that the client-facing services share.
 *
 * @param workers for any slow work, which must never run on the log's thread
 */
public record Backend(
    LocalNode node,
    LeaderLink leader,
    ConsistentReads reads,
    WritePath writes,
    Schemas schemas,
    DeviceReader devices,
    StateStreams streams,
    Executor workers) {

  public State state() {
    return node.replica().state();
  }

  /** A state, filtered by what the caller may see. */
  public AuthorizedState access(CallContext call, State state) {
    return new AuthorizedState(call.caller(), state, schemas);
  }

  /** Answers from a state that meets the call's consistency level, filtered for the caller. */
  public <T> CompletableFuture<T> view(CallContext call, Replies.Step<AuthorizedState, T> answer)
      throws BadInput {
    return reads
        .at(call.level())
        .thenApplyAsync(Replies.step(state -> answer.apply(access(call, state))), workers);
  }

  /** Like {@link #view}, for an answer that shows no transaction and no value. */
  public <T> CompletableFuture<T> read(CallContext call, Replies.Step<State, T> answer)
      throws BadInput {
    return view(call, access -> answer.apply(access.state()));
  }

  /** Runs a step on the latest state, on a worker thread. */
  public <T> CompletableFuture<T> withLatest(Replies.Step<State, CompletableFuture<T>> next) {
    return reads.latest().thenComposeAsync(Replies.step(next), workers);
  }
}
