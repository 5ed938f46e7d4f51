package io.lockstep.controller;

import io.lockstep.api.v1.ApplyIntentsRequest;
import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.GetIntentRequest;
import io.lockstep.api.v1.Intent;
import io.lockstep.api.v1.IntentResult;
import io.lockstep.api.v1.IntentServiceGrpc;
import io.lockstep.api.v1.ListIntentsRequest;
import io.lockstep.api.v1.RemoveIntentsRequest;
import io.lockstep.api.v1.RenderedIntent;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionOptions;
import java.util.List;

/** Shorthands for the intent service. */
public record Intents(Api api) {
  /** An intent with the same values, each as {@code PATH=VALUE}, on all of these targets. */
  public static RenderedIntent.Builder intent(String name, List<String> targets, String... values) {
    return RenderedIntent.newBuilder().setName(name).addParts(part(targets, values));
  }

  public static RenderedIntent.Builder intent(String name, String target, String... values) {
    return intent(name, List.of(target), values);
  }

  public static RenderedIntent.Part.Builder part(List<String> targets, String... values) {
    RenderedIntent.Part.Builder part = RenderedIntent.Part.newBuilder().addAllTargets(targets);
    for (Edit edit : Api.changeOf("", values).getChanges(0).getEditsList()) {
      part.addValues(edit.toBuilder().setSource("file:" + (part.getValuesCount() + 1)));
    }
    return part;
  }

  public static ApplyIntentsRequest.Builder request(RenderedIntent.Builder... intents) {
    ApplyIntentsRequest.Builder request = ApplyIntentsRequest.newBuilder();
    List.of(intents).forEach(request::addIntents);
    return request;
  }

  public IntentServiceGrpc.IntentServiceBlockingStub stub() {
    return IntentServiceGrpc.newBlockingStub(api.channel());
  }

  public IntentResult apply(ApplyIntentsRequest.Builder request) {
    return stub().applyIntents(request.build());
  }

  public Transaction apply(RenderedIntent.Builder... intents) {
    return apply(request(intents)).getTransaction();
  }

  public IntentResult dryRun(ApplyIntentsRequest.Builder request) {
    return apply(request.clone().setOptions(TransactionOptions.newBuilder().setDryRun(true)));
  }

  public Transaction remove(String name) {
    return stub()
        .removeIntents(RemoveIntentsRequest.newBuilder().addNames(name).build())
        .getTransaction();
  }

  public Intent show(String name) {
    return stub().getIntent(GetIntentRequest.newBuilder().setName(name).setValues(true).build());
  }

  public List<Intent> list() {
    return stub().listIntents(ListIntentsRequest.getDefaultInstance()).getIntentsList();
  }
}
