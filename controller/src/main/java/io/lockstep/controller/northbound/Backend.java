package io.lockstep.controller.northbound;

import com.google.protobuf.Message;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.log.Command;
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
import io.lockstep.controller.share.FairExecutor;
import io.lockstep.model.BadInput;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * The components that the client-facing services share.
 *
 * @param threads for any slow work, which must never run on the log's thread
 */
public record Backend(
    LocalNode node,
    LeaderLink leader,
    ConsistentReads reads,
    WritePath writes,
    Schemas schemas,
    DeviceReader devices,
    StateStreams streams,
    FairExecutor threads) {

  /** The worker threads, for the later steps of the call that this thread is handling. */
  public Executor workers() {
    return threads.ofCurrentUser();
  }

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
        .thenApplyAsync(
            Replies.step(state -> answer.apply(access(call, state))), threads.of(call.user()));
  }

  /** Like {@link #view}, for an answer that shows no transaction and no value. */
  public <T> CompletableFuture<T> read(CallContext call, Replies.Step<State, T> answer)
      throws BadInput {
    return view(call, access -> answer.apply(access.state()));
  }

  /** Serves a unary call whose response is a {@link #view}. */
  public <T> void serveView(StreamObserver<T> out, Replies.Step<AuthorizedState, T> answer) {
    Replies.unary(out, call -> view(call, answer));
  }

  /** Builds a command from a request, which may turn out to be invalid. */
  public interface CommandSource {
    Command.Builder command() throws BadInput;
  }

  /**
   * Serves a unary call that runs a command which creates no transaction, and answers from a state
   * that shows the command's outcome.
   */
  public <T> void serveCommand(
      StreamObserver<T> out,
      Message request,
      CommandSource source,
      Replies.Step<AuthorizedState, T> answer) {
    Replies.unary(
        out,
        call ->
            writes
                .command(call, request, source.command())
                .thenApply(Replies.step(state -> answer.apply(access(call, state)))));
  }

  /** Runs a step on the latest state, on a worker thread. */
  public <T> CompletableFuture<T> withLatest(Replies.Step<State, CompletableFuture<T>> next) {
    return reads.latest().thenComposeAsync(Replies.step(next), workers());
  }
}
