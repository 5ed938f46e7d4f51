package io.lockstep.controller.onos;

import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.onos.admin.ConfigAdminServiceGrpc;
import io.lockstep.api.onos.admin.ListModelsRequest;
import io.lockstep.api.onos.admin.ModelInfo;
import io.lockstep.api.onos.admin.ModelPlugin;
import io.lockstep.api.onos.admin.RollbackRequest;
import io.lockstep.api.onos.admin.RollbackResponse;
import io.lockstep.api.onos.v2.TargetTypeVersion;
import io.lockstep.api.v1.Model;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.call.StateStreams;
import io.lockstep.controller.northbound.service.TransactionApi;
import java.util.List;

/** onos-config's admin service: its models and its rollback. */
public final class OnosAdminApi extends ConfigAdminServiceGrpc.ConfigAdminServiceImplBase {
  /** gRPC's default limit on the size of a message that a client receives. */
  private static final int USUAL_MESSAGE_BYTES = 4 << 20;

  private final Backend backend;
  private final TransactionApi transactions;

  public OnosAdminApi(Backend backend) {
    this.backend = backend;
    this.transactions = new TransactionApi(backend);
  }

  @Override
  public void listRegisteredModels(ListModelsRequest request, StreamObserver<ModelPlugin> out) {
    backend.streams().serve(out, call -> backend.read(call, state -> models(state, request)));
  }

  @Override
  public void rollbackTransaction(RollbackRequest request, StreamObserver<RollbackResponse> out) {
    Replies.unary(
        out,
        call ->
            transactions
                .rollBack(call, request.getIndex())
                .thenApply(
                    done -> {
                      long index = done.dryRun() ? 0 : done.transaction().index();
                      return RollbackResponse.newBuilder()
                          .setId(OnosIds.transaction(done.state(), index))
                          .setIndex(index)
                          .build();
                    }));
  }

  private StateStreams.Cursor<ModelPlugin> models(State state, ListModelsRequest request) {
    List<StoredModel> wanted =
        state.models().values().stream()
            .filter(model -> matches(request, OnosIds.model(model.getSummary().getName())))
            .toList();
    return ListCursor.of(wanted, model -> plugin(model, request.getVerbose()));
  }

  private static boolean matches(ListModelsRequest request, TargetTypeVersion model) {
    return (request.getModelName().isEmpty()
            || request.getModelName().equals(model.getTargetType()))
        && (request.getModelVersion().isEmpty()
            || request.getModelVersion().equals(model.getTargetVersion()));
  }

  private ModelPlugin plugin(StoredModel model, boolean verbose) {
    String name = model.getSummary().getName();
    TargetTypeVersion id = OnosIds.model(name);
    ModelPlugin.Builder plugin = ModelPlugin.newBuilder().setId(name).setStatus("Loaded");
    ModelInfo.Builder info =
        plugin
            .getInfoBuilder()
            .setName(id.getTargetType())
            .setVersion(id.getTargetVersion())
            .addSupportedEncodings(Encoding.JSON_IETF);
    for (Model.Module module : model.getSummary().getModulesList()) {
      info.addModelDataBuilder()
          .setName(module.getName())
          .setOrganization(module.getOrganization())
          .setVersion(module.getVersion());
    }
    ModelPlugin brief = plugin.build();
    ModelPaths.addTo(info, backend.schemas().of(model));
    ModelPlugin whole = plugin.build();
    return verbose || whole.getSerializedSize() <= USUAL_MESSAGE_BYTES ? whole : brief;
  }
}
