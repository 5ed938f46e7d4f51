package io.lockstep.controller.northbound.service;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Registration;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.MigrateTargetsRequest;
import io.lockstep.api.v1.MigrateTargetsResponse;
import io.lockstep.api.v1.MigrateTargetsResponse.Finding;
import io.lockstep.api.v1.MigrateTargetsResponse.Result;
import io.lockstep.api.v1.SyncState;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.LimitedParallel;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.drift.Imports;
import io.lockstep.controller.northbound.write.SubmitCommands;
import io.lockstep.controller.northbound.write.WritePath;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.CommandAuthorizer;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.validate.Migration;
import io.lockstep.model.validate.Violation;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * One request to move targets to other models. Each target's configuration is adapted to its new
 * model, and then imported under that model. A target that already has the model is only imported,
 * so running the request again completes an interrupted run.
 */
final class Migrations {
  private static final int FINDINGS_SHOWN = 1000;

  private final Backend backend;
  private final CallContext call;
  private final MigrateTargetsRequest request;

  Migrations(Backend backend, CallContext call, MigrateTargetsRequest request) {
    this.backend = backend;
    this.call = call;
    this.request = request;
  }

  CompletableFuture<MigrateTargetsResponse> run(List<Registration> registrations) {
    return backend.withLatest(
        state -> {
          requirePossible(backend.access(call, state), registrations);
          return LimitedParallel.map(registrations, this::migrate, backend.workers())
              .thenApply(all -> MigrateTargetsResponse.newBuilder().addAllResults(all).build());
        });
  }

  /** Checks the whole request first, so that a mistake in it moves no target. */
  private static void requirePossible(AuthorizedState access, List<Registration> registrations)
      throws Refused {
    FormatLevel.require(access.state(), FormatLevel.VENDOR_MODELS, "--migrate");
    for (Registration registration : registrations) {
      access.target(registration.getSpec().getName());
      Lookup.model(access.state(), registration.getSpec().getModel());
      CommandAuthorizer.check(access, Command.newBuilder().setUpdateTarget(registration));
    }
  }

  private CompletableFuture<Result> migrate(Registration registration) {
    String name = registration.getSpec().getName();
    Result.Builder result = Result.newBuilder().setTarget(name);
    return backend
        .withLatest(state -> move(state, registration, result))
        .thenCompose(moved -> request.getDryRun() ? done(result) : importFrom(result))
        .handle(
            (ended, failure) ->
                failure == null
                    ? ended.build()
                    : Result.newBuilder()
                        .setTarget(name)
                        .setError(Replies.reason(failure))
                        .build());
  }

  private CompletableFuture<Result.Builder> move(
      State state, Registration registration, Result.Builder result) throws BadInput, Refused {
    Target target = Lookup.target(state, result.getTarget());
    result.setPreviousModel(target.spec().getModel());
    if (target.spec().getModel().equals(registration.getSpec().getModel())) {
      return request.getDryRun() || registration.equals(target.stored().getRegistration())
          ? done(result)
          : backend
              .writes()
              .command(
                  call.withoutMetadata(),
                  request,
                  Command.newBuilder().setUpdateTarget(registration))
              .thenApply(after -> result);
    }
    TransactionOptions options =
        TransactionOptions.newBuilder().setDryRun(request.getDryRun()).build();
    return backend
        .writes()
        .transact(
            new WritePath.Write(
                call.withoutMetadata(),
                request,
                options,
                true,
                access -> plan(access, registration, result)))
        .thenApply(
            outcome -> result.setTransaction(outcome.dryRun() ? 0 : outcome.transaction().index()));
  }

  /**
   * Also stores the findings in {@code result}. If the target changes meanwhile, this runs again
   * and replaces them.
   */
  private Command.Builder plan(
      AuthorizedState access, Registration registration, Result.Builder result) throws Refused {
    Target target = access.target(result.getTarget());
    StoredModel own = Lookup.model(access.state(), target.spec().getModel());
    StoredModel next = Lookup.model(access.state(), registration.getSpec().getModel());
    Migration migration = backend.schemas().migration(own, next, target);
    Schema old = backend.schemas().of(own);
    result
        .clearDropped()
        .addAllDropped(findings(old, migration.dropped()))
        .clearDroppedDeletions()
        .addAllDroppedDeletions(findings(old, migration.droppedDeletions()))
        .clearViolations()
        .addAllViolations(findings(backend.schemas().of(next), migration.violations()))
        .setOmitted(
            Stream.of(migration.dropped(), migration.droppedDeletions(), migration.violations())
                .mapToInt(list -> Math.max(0, list.size() - FINDINGS_SHOWN))
                .sum());
    return Command.newBuilder()
        .setMigrate(
            Command.Migrate.newBuilder()
                .setTarget(registration)
                .setDroppedOwedPaths(OperationWriter.writePaths(migration.droppedOwed()))
                .setShare(
                    SubmitCommands.derivedShare(
                        target, OperationWriter.write(migration.operations()))));
  }

  private CompletableFuture<Result.Builder> importFrom(Result.Builder result) {
    return awaitRestored(result.getTarget(), System.nanoTime() + call.waitTimeout().toNanos())
        .thenCompose(state -> new Imports(backend).run(call.withoutMetadata(), result.getTarget()))
        .handle(
            (imported, failure) ->
                failure == null
                    ? result.setImported(imported)
                    : result.setImportError(Replies.reason(failure)));
  }

  /**
   * Waits until the device has been sent its owed paths, so that the import reads it afterwards. A
   * device that refused its configuration under the old model may accept it now.
   */
  private CompletableFuture<State> awaitRestored(String name, long untilNanos) {
    State state = backend.state();
    Target target = state.targets().get(name);
    long left = untilNanos - System.nanoTime();
    if (target == null
        || target.owed().isEmpty()
        || target.syncState(state.cluster().getPaused()) != SyncState.SYNC_STATE_SYNCHRONIZING
        || left <= 0) {
      return CompletableFuture.completedFuture(state);
    }
    return backend
        .reads()
        .reached(state.version() + 1)
        .handleAsync((next, failure) -> name, backend.workers())
        .completeOnTimeout(name, left, TimeUnit.NANOSECONDS)
        .thenCompose(unused -> awaitRestored(name, untilNanos));
  }

  private static List<Finding> findings(Schema schema, List<Violation> violations) {
    return violations.stream()
        .limit(FINDINGS_SHOWN)
        .map(
            each ->
                Finding.newBuilder()
                    .setPath(TextPaths.format(schema, each.path()))
                    .setReason(each.message())
                    .build())
        .toList();
  }

  private static CompletableFuture<Result.Builder> done(Result.Builder result) {
    return CompletableFuture.completedFuture(result);
  }
}
