package io.lockstep.controller.northbound.service;

import io.grpc.stub.StreamObserver;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.AddModelRequest;
import io.lockstep.api.v1.GetModelRequest;
import io.lockstep.api.v1.ListModelsRequest;
import io.lockstep.api.v1.ListModelsResponse;
import io.lockstep.api.v1.Model;
import io.lockstep.api.v1.ModelServiceGrpc;
import io.lockstep.api.v1.RemoveModelRequest;
import io.lockstep.api.v1.RemoveModelResponse;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.Replies;
import java.util.concurrent.Executor;

/** The model service. */
public final class ModelApi extends ModelServiceGrpc.ModelServiceImplBase {
  private final Backend backend;
  private final ModelAdditions additions;

  /**
   * @param compiler the thread on which new models are compiled
   */
  public ModelApi(Backend backend, Executor compiler) {
    additions = new ModelAdditions(backend, compiler);
    this.backend = backend;
  }

  @Override
  public void addModel(AddModelRequest request, StreamObserver<Model> out) {
    Replies.unary(out, call -> additions.add(call, request));
  }

  @Override
  public void removeModel(RemoveModelRequest request, StreamObserver<RemoveModelResponse> out) {
    backend.serveCommand(
        out,
        request,
        () -> Command.newBuilder().setRemoveModel(request.getName()),
        access -> RemoveModelResponse.getDefaultInstance());
  }

  @Override
  public void getModel(GetModelRequest request, StreamObserver<Model> out) {
    backend.serveView(out, access -> Lookup.model(access.state(), request.getName()).getSummary());
  }

  @Override
  public void listModels(ListModelsRequest request, StreamObserver<ListModelsResponse> out) {
    backend.serveView(
        out,
        access ->
            ListModelsResponse.newBuilder()
                .addAllModels(
                    access.state().models().values().stream().map(StoredModel::getSummary).toList())
                .build());
  }
}
