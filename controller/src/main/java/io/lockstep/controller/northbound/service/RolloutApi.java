package io.lockstep.controller.northbound.service;

import com.google.protobuf.Message;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.ControlRollout;
import io.lockstep.api.v1.AbortRolloutRequest;
import io.lockstep.api.v1.GetRolloutRequest;
import io.lockstep.api.v1.ListRolloutsRequest;
import io.lockstep.api.v1.ListRolloutsResponse;
import io.lockstep.api.v1.PauseRolloutRequest;
import io.lockstep.api.v1.ResumeRolloutRequest;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.RolloutServiceGrpc;
import io.lockstep.api.v1.StartRolloutRequest;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.api.v1.WatchRolloutRequest;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.intent.IntentPlan;
import io.lockstep.controller.northbound.intent.IntentPlanner;
import io.lockstep.controller.northbound.intent.IntentWrite;
import io.lockstep.controller.northbound.view.RolloutViews;
import io.lockstep.controller.northbound.write.EditResolver;
import io.lockstep.controller.northbound.write.SubmitCommands;
import io.lockstep.controller.northbound.write.WritePath.Write;
import io.lockstep.model.BadInput;
import java.util.concurrent.CompletableFuture;

/** The rollout service. */
public final class RolloutApi extends RolloutServiceGrpc.RolloutServiceImplBase {
  private final Backend backend;
  private final RolloutStarter starter;

  public RolloutApi(Backend backend) {
    this.backend = backend;
    this.starter = new RolloutStarter(backend);
  }

  @Override
  public void startRollout(StartRolloutRequest request, StreamObserver<Rollout> out) {
    Replies.unary(
        out,
        call ->
            switch (request.getWhatCase()) {
              case CHANGE, WHAT_NOT_SET -> startChange(call, request);
              case INTENTS ->
                  startIntents(
                      call,
                      request.toBuilder()
                          .setIntents(request.getIntents().toBuilder().clearOptions()),
                      request.getIntents().getOptions(),
                      planner -> planner.apply(request.getIntents()));
              case REMOVE_INTENTS ->
                  startIntents(
                      call,
                      request.toBuilder()
                          .setRemoveIntents(request.getRemoveIntents().toBuilder().clearOptions()),
                      request.getRemoveIntents().getOptions(),
                      planner -> planner.remove(request.getRemoveIntents()));
            });
  }

  private CompletableFuture<Rollout> startChange(CallContext call, StartRolloutRequest request)
      throws BadInput {
    TransactionOptions options = call.options(request.getChange().getOptions());
    EditResolver changes = new EditResolver(backend.schemas(), request.getChange());
    return starter.start(
        call,
        request.toBuilder().setChange(request.getChange().toBuilder().clearOptions()).build(),
        options,
        request.getOptions(),
        access ->
            SubmitCommands.command(
                SubmitCommands.submit(TransactionType.CHANGE, options)
                    .addAllShares(changes.shares(access))));
  }

  private CompletableFuture<Rollout> startIntents(
      CallContext call,
      StartRolloutRequest.Builder request,
      TransactionOptions given,
      Replies.Step<IntentPlanner, IntentPlan> planning)
      throws BadInput {
    TransactionOptions options = call.options(given);
    IntentWrite intents = new IntentWrite(backend.schemas(), options, planning);
    return intents
        .orIfUnchanged(
            starter.start(call, request.build(), options, request.getOptions(), intents),
            Rollout::getDefaultInstance)
        .thenApply(rollout -> rollout.toBuilder().setIntentResult(intents.result()).build());
  }

  @Override
  public void getRollout(GetRolloutRequest request, StreamObserver<Rollout> out) {
    backend.serveView(out, access -> RolloutViews.of(access, access.rollout(request.getId())));
  }

  @Override
  public void listRollouts(ListRolloutsRequest request, StreamObserver<ListRolloutsResponse> out) {
    backend.serveView(out, access -> RolloutViews.list(access, request));
  }

  @Override
  public void watchRollout(WatchRolloutRequest request, StreamObserver<Rollout> out) {
    backend
        .streams()
        .serve(
            out,
            call ->
                backend.view(
                    call,
                    start ->
                        WatchCursors.untilEnd(
                            state -> {
                              var access = backend.access(call, state);
                              return RolloutViews.of(access, access.rollout(request.getId()));
                            },
                            Rollout::hasFinished)));
  }

  @Override
  public void pauseRollout(PauseRolloutRequest request, StreamObserver<Rollout> out) {
    control(out, request, request.getId(), ControlRollout.Action.PAUSE);
  }

  @Override
  public void resumeRollout(ResumeRolloutRequest request, StreamObserver<Rollout> out) {
    control(out, request, request.getId(), ControlRollout.Action.RESUME);
  }

  @Override
  public void abortRollout(AbortRolloutRequest request, StreamObserver<Rollout> out) {
    control(out, request, request.getId(), ControlRollout.Action.ABORT);
  }

  private void control(
      StreamObserver<Rollout> out, Message request, long id, ControlRollout.Action action) {
    ControlRollout control = ControlRollout.newBuilder().setId(id).setAction(action).build();
    Replies.unary(
        out,
        call -> {
          TransactionOptions options = call.options(TransactionOptions.getDefaultInstance());
          if (options.getDryRun()) {
            throw new BadInput("only the start of a rollout has a dry run");
          }
          return starter.view(
              new Write(
                  call,
                  request,
                  options,
                  false,
                  access -> Command.newBuilder().setControlRollout(control)));
        });
  }
}
