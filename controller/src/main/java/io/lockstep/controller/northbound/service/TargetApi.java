package io.lockstep.controller.northbound.service;

import io.grpc.stub.StreamObserver;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Registration;
import io.lockstep.api.v1.AddTargetsRequest;
import io.lockstep.api.v1.AddTargetsResponse;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.CheckDriftResponse;
import io.lockstep.api.v1.CheckTargetRequest;
import io.lockstep.api.v1.CheckTargetResponse;
import io.lockstep.api.v1.GetTargetRequest;
import io.lockstep.api.v1.ImportResult;
import io.lockstep.api.v1.ImportTargetRequest;
import io.lockstep.api.v1.ListTargetsRequest;
import io.lockstep.api.v1.ListTargetsResponse;
import io.lockstep.api.v1.MigrateTargetsRequest;
import io.lockstep.api.v1.MigrateTargetsResponse;
import io.lockstep.api.v1.RemoveTargetRequest;
import io.lockstep.api.v1.RemoveTargetResponse;
import io.lockstep.api.v1.Target;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.UpdateTargetRequest;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.LimitedParallel;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.drift.DriftChecks;
import io.lockstep.controller.northbound.drift.Imports;
import io.lockstep.controller.northbound.view.TargetViews;
import io.lockstep.controller.security.authorization.AuthorizedState;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The target service. */
public final class TargetApi extends TargetServiceGrpc.TargetServiceImplBase {
  private final Backend backend;
  private final Imports imports;
  private final AutoDialects dialects;
  private final TargetChecks checks;
  private final DriftChecks driftChecks;

  public TargetApi(Backend backend) {
    this.backend = backend;
    this.dialects = new AutoDialects(backend);
    this.checks = new TargetChecks(backend);
    this.imports = new Imports(backend);
    this.driftChecks = new DriftChecks(backend);
  }

  @Override
  public void addTargets(AddTargetsRequest request, StreamObserver<AddTargetsResponse> out) {
    Replies.unary(
        out,
        call ->
            dialects
                .resolve(call, request.getTargetsList(), true)
                .thenCompose(targets -> add(call, request, targets)));
  }

  private CompletableFuture<AddTargetsResponse> add(
      CallContext call, AddTargetsRequest request, List<Registration> targets) {
    Command.Builder add =
        Command.newBuilder().setAddTargets(Command.AddTargets.newBuilder().addAllTargets(targets));
    return backend.withLatest(
        before ->
            backend
                .writes()
                .command(call, request, add)
                .thenCompose(
                    after ->
                        LimitedParallel.map(
                            request.getTargetsList(),
                            spec -> importAdded(call, before, spec, !request.getNoImport()),
                            backend.workers()))
                .thenApply(
                    results -> AddTargetsResponse.newBuilder().addAllResults(results).build()));
  }

  /** Imports a new target, or an existing one never imported, so that an add can be retried. */
  private CompletableFuture<AddTargetsResponse.Result> importAdded(
      CallContext call, State before, TargetSpec spec, boolean read) {
    String name = spec.getName();
    boolean added = !before.targets().contains(name);
    AddTargetsResponse.Result.Builder result =
        AddTargetsResponse.Result.newBuilder()
            .setAdded(added)
            .setProbed(added && AutoDialects.isAuto(spec));
    var known = backend.state().targets().get(name);
    CompletableFuture<AddTargetsResponse.Result.Builder> done =
        !read || known == null || known.wasImported()
            ? CompletableFuture.completedFuture(result)
            : imports
                .run(call.withoutMetadata(), name)
                .handle(
                    (imported, failure) ->
                        failure == null
                            ? result.setImported(imported)
                            : result.setImportError(Replies.reason(failure)));
    return done.thenApply(
        Replies.step(
            ended -> ended.setTarget(view(backend.access(call, backend.state()), name)).build()));
  }

  @Override
  public void updateTarget(UpdateTargetRequest request, StreamObserver<Target> out) {
    Replies.unary(
        out,
        call ->
            dialects
                .resolve(call, List.of(request.getTarget()), false)
                .thenCompose(
                    Replies.step(
                        only ->
                            backend
                                .writes()
                                .command(
                                    call,
                                    request,
                                    Command.newBuilder().setUpdateTarget(only.get(0)))))
                .thenApply(
                    Replies.step(
                        state ->
                            view(backend.access(call, state), request.getTarget().getName()))));
  }

  @Override
  public void checkTarget(CheckTargetRequest request, StreamObserver<CheckTargetResponse> out) {
    Replies.unary(out, call -> checks.run(call, request));
  }

  @Override
  public void migrateTargets(
      MigrateTargetsRequest request, StreamObserver<MigrateTargetsResponse> out) {
    Replies.unary(
        out,
        call ->
            dialects
                .resolve(call, request.getTargetsList(), false)
                .thenCompose(new Migrations(backend, call, request)::run));
  }

  @Override
  public void removeTarget(RemoveTargetRequest request, StreamObserver<RemoveTargetResponse> out) {
    backend.serveCommand(
        out,
        request,
        () -> Command.newBuilder().setRemoveTarget(request.getName()),
        access -> RemoveTargetResponse.getDefaultInstance());
  }

  @Override
  public void getTarget(GetTargetRequest request, StreamObserver<Target> out) {
    backend.serveView(out, access -> view(access, request.getName()));
  }

  @Override
  public void listTargets(ListTargetsRequest request, StreamObserver<ListTargetsResponse> out) {
    backend.serveView(
        out,
        access ->
            ListTargetsResponse.newBuilder()
                .addAllTargets(
                    access.state().targets().values().stream()
                        .map(target -> TargetViews.of(access, target))
                        .toList())
                .build());
  }

  @Override
  public void importTarget(ImportTargetRequest request, StreamObserver<ImportResult> out) {
    Replies.unary(out, call -> imports.run(call, request.getName()));
  }

  @Override
  public void checkDrift(CheckDriftRequest request, StreamObserver<CheckDriftResponse> out) {
    Replies.unary(out, call -> driftChecks.check(call, request));
  }

  private static Target view(AuthorizedState access, String name) throws Refused {
    return TargetViews.of(access, access.target(name));
  }
}
