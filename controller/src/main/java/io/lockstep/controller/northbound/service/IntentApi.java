package io.lockstep.controller.northbound.service;

import com.google.protobuf.Message;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.v1.ApplyIntentsRequest;
import io.lockstep.api.v1.GetIntentRequest;
import io.lockstep.api.v1.Intent;
import io.lockstep.api.v1.IntentResult;
import io.lockstep.api.v1.IntentServiceGrpc;
import io.lockstep.api.v1.ListIntentsRequest;
import io.lockstep.api.v1.ListIntentsResponse;
import io.lockstep.api.v1.RemoveIntentsRequest;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.intent.IntentPlan;
import io.lockstep.controller.northbound.intent.IntentPlanner;
import io.lockstep.controller.northbound.intent.IntentWrite;
import io.lockstep.controller.northbound.view.IntentViews;
import io.lockstep.controller.northbound.write.WritePath;
import io.lockstep.model.BadInput;

/** The intent service. */
public final class IntentApi extends IntentServiceGrpc.IntentServiceImplBase {
  private final Backend backend;

  public IntentApi(Backend backend) {
    this.backend = backend;
  }

  @Override
  public void applyIntents(ApplyIntentsRequest request, StreamObserver<IntentResult> out) {
    serveWrite(
        out,
        request.toBuilder().clearOptions().build(),
        request.getOptions(),
        planner -> planner.apply(request));
  }

  @Override
  public void removeIntents(RemoveIntentsRequest request, StreamObserver<IntentResult> out) {
    serveWrite(
        out,
        request.toBuilder().clearOptions().build(),
        request.getOptions(),
        planner -> planner.remove(request));
  }

  @Override
  public void listIntents(ListIntentsRequest request, StreamObserver<ListIntentsResponse> out) {
    backend.serveView(
        out,
        access ->
            ListIntentsResponse.newBuilder()
                .addAllIntents(IntentViews.list(backend.schemas(), access))
                .build());
  }

  @Override
  public void getIntent(GetIntentRequest request, StreamObserver<Intent> out) {
    backend.serveView(out, access -> IntentViews.of(backend.schemas(), access, request));
  }

  private void serveWrite(
      StreamObserver<IntentResult> out,
      Message request,
      TransactionOptions given,
      Replies.Step<IntentPlanner, IntentPlan> planning) {
    Replies.unary(
        out,
        call -> {
          TransactionOptions options = call.options(given);
          IntentWrite intents = new IntentWrite(backend.schemas(), options, planning);
          return intents.orIfUnchanged(
              backend
                  .writes()
                  .transact(new WritePath.Write(call, request, options, true, intents))
                  .thenApplyAsync(
                      Replies.step(outcome -> changed(intents.result(), outcome, options)),
                      backend.workers()),
              () -> intents.result().build());
        });
  }

  private static IntentResult changed(
      IntentResult.Builder result, WritePath.Outcome outcome, TransactionOptions options)
      throws BadInput {
    if (outcome.transaction().isFailed()) {
      result.clearDigest();
    }
    return result.setTransaction(TransactionApi.view(outcome, options)).build();
  }
}
