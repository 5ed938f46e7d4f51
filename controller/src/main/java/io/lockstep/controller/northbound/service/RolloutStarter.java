package io.lockstep.controller.northbound.service;

import com.google.protobuf.Message;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.RolloutOptions;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.view.RolloutViews;
import io.lockstep.controller.northbound.write.DryRunResults;
import io.lockstep.controller.northbound.write.RolloutRequests;
import io.lockstep.controller.northbound.write.TransactionStatuses;
import io.lockstep.controller.northbound.write.WritePath;
import io.lockstep.controller.northbound.write.WritePath.Write;
import io.lockstep.model.BadInput;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Starts a rollout, or its dry run, of any change that could be submitted as one transaction. */
record RolloutStarter(Backend backend) {
  /**
   * @param request the client's whole request, which an idempotency key stands for
   * @param change builds the command that would submit the whole change at once
   */
  CompletableFuture<Rollout> start(
      CallContext call,
      Message request,
      TransactionOptions changeOptions,
      RolloutOptions given,
      WritePath.CommandPlanner change)
      throws BadInput {
    RolloutOptions options = RolloutRequests.complete(given, changeOptions);
    Write start =
        new Write(
            call,
            request,
            changeOptions,
            true,
            access ->
                RolloutRequests.start(
                    access, backend.schemas(), change.from(access).getSubmit(), options));
    if (changeOptions.getDryRun()) {
      return dryRun(new Write(call, request, changeOptions, true, change), start);
    }
    return view(start);
  }

  /** Runs a command that concerns a rollout, and answers with that rollout. */
  CompletableFuture<Rollout> view(Write write) throws BadInput {
    return backend
        .writes()
        .perform(write)
        .thenApplyAsync(
            Replies.step(
                done -> RolloutViews.of(done.access(), done.access().rollout(done.subject()))),
            backend.workers());
  }

  private CompletableFuture<Rollout> dryRun(Write whole, Write start) throws BadInput {
    Executor workers = backend.workers();
    return backend
        .writes()
        .transact(whole)
        .thenComposeAsync(
            Replies.step(
                outcome -> {
                  TransactionStatuses.requireDone(outcome, whole.options());
                  var preview = DryRunResults.of(outcome, whole.options().getShowDeviceSets());
                  return backend
                      .writes()
                      .perform(start)
                      .thenCompose(
                          Replies.step(
                              tried ->
                                  new CheckTrial(
                                          backend,
                                          workers,
                                          tried.access(),
                                          tried.access().rollout(tried.subject()))
                                      .run()))
                      .thenApply(view -> view.setPreview(preview).build());
                }),
            workers);
  }
}
