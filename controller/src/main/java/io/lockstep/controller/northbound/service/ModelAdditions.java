package io.lockstep.controller.northbound.service;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.AddModelRequest;
import io.lockstep.api.v1.Model;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.NameRules;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.model.BadInput;
import io.lockstep.model.yang.FormatOneCompatibility;
import io.lockstep.model.yang.ModelSelection;
import io.lockstep.model.yang.YangCompiler;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Adds a model. It checks the name first, and then compiles on a separate thread from the workers.
 */
final class ModelAdditions {
  private final Backend backend;
  private final Executor compiler;

  /**
   * @param compiler one thread, since a large model takes much of the heap while it is compiled
   */
  ModelAdditions(Backend backend, Executor compiler) {
    this.backend = backend;
    this.compiler = compiler;
  }

  CompletableFuture<Model> add(CallContext call, AddModelRequest request) throws BadInput {
    String name = NameRules.checked("model", request.getName());
    return backend
        .reads()
        .latest()
        .thenComposeAsync(
            Replies.step(
                state -> {
                  StoredModel known = state.models().get(name);
                  return known != null
                      ? CompletableFuture.completedFuture(again(known, request.getSource()))
                      : CompletableFuture.completedFuture(state)
                          .thenComposeAsync(
                              Replies.step(now -> compile(call, request, now)), compiler);
                }),
            backend.workers());
  }

  private static Model again(StoredModel known, ModelSource asked) throws BadInput, Refused {
    ModelSource stored = asGiven(known.getSource());
    if (!stored.equals(asGiven(asked))
        && !ModelSelection.reduce(stored).equals(ModelSelection.reduce(asGiven(asked)))) {
      throw Refused.modelExists(known.getSummary().getName());
    }
    return known.getSummary();
  }

  private CompletableFuture<Model> compile(CallContext call, AddModelRequest request, State state)
      throws BadInput, Refused {
    String name = request.getName();
    YangCompiler.Result compiled =
        YangCompiler.compile(
            ModelSelection.reduce(asGiven(request.getSource())), request.getSkipBroken());
    ModelSource source = compiled.source();
    boolean current = state.format() >= FormatLevel.VENDOR_MODELS;
    if (current) {
      source = source.toBuilder().setFormat(FormatLevel.VENDOR_MODELS).build();
    } else {
      String obstacle = FormatOneCompatibility.obstacle(source);
      if (obstacle != null) {
        FormatLevel.require(state, FormatLevel.VENDOR_MODELS, obstacle);
      }
    }
    StoredModel model = Schemas.stored(name, source, compiled.schema());
    return backend
        .writes()
        .command(call, request, Command.newBuilder().setAddModel(model))
        .thenApplyAsync(
            Replies.step(
                after -> {
                  // At format 1 the stored model is read in another XPath mode, so do not cache
                  // this result.
                  if (current) {
                    backend.schemas().loader().addToCache(model, compiled.schema());
                  }
                  return Lookup.model(after, name).getSummary();
                }),
            backend.workers());
  }

  /** The source without the fields that the cluster fills in. */
  private static ModelSource asGiven(ModelSource source) {
    return source.toBuilder().clearFormat().clearLeftOut().build();
  }
}
