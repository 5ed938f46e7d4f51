package io.lockstep.controller.northbound.drift;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Result;
import io.lockstep.api.v1.ImportResult;
import io.lockstep.api.v1.ImportTargetRequest;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.write.SubmitCommands;
import io.lockstep.controller.northbound.write.WritePath;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.CommandAuthorizer;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.ImportOperations;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.Reading;
import io.lockstep.model.tree.Trees;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/** Reads a device, and records as a transaction what it holds and no transaction has written. */
public final class Imports {
  /**
   * The most times that the device is read, if the target or the leader changes during each read.
   */
  private static final int READINGS = 3;

  private final Backend backend;

  public Imports(Backend backend) {
    this.backend = backend;
  }

  public CompletableFuture<ImportResult> run(CallContext call, String name) {
    return run(call, name, READINGS);
  }

  private CompletableFuture<ImportResult> run(CallContext call, String name, int readings) {
    return backend
        .withLatest(
            state -> {
              AuthorizedState access = backend.access(call, state);
              Target target = access.target(name);
              CommandAuthorizer.requireWhole(access, target, "import");
              if (!target.isIdle()) {
                throw new Refused(
                    Result.Refusal.FAILED_PRECONDITION,
                    name + ": it cannot be imported while changes to it are pending");
              }
              return backend
                  .devices()
                  .read(state, target)
                  .thenCompose(
                      reading ->
                          new DriftRecorder(backend)
                              .unknown(name, reading)
                              .thenApply(noted -> reading))
                  .thenComposeAsync(
                      Replies.step(reading -> adopt(call, state, target, reading)),
                      backend.workers());
            })
        .exceptionallyCompose(
            failure ->
                readings > 1 && (Replies.isStale(failure) || Replies.isLeaderless(failure))
                    ? run(call, name, readings - 1)
                    : CompletableFuture.failedFuture(failure));
  }

  /** The share carries the revision from before the read, so it is refused after any change. */
  private CompletableFuture<ImportResult> adopt(
      CallContext call, State state, Target target, Reading reading) throws BadInput {
    List<Operation> operations =
        ImportOperations.of(target.committed(), reading).stream()
            .filter(each -> each.verb() != Verb.MOVE || state.format() >= FormatLevel.PRIOR_VALUES)
            .toList();
    ImportResult.Builder result =
        ImportResult.newBuilder().addAllSkipped(reading.skipped()).setLeaves(leaves(operations));
    if (operations.isEmpty() && target.wasImported()) {
      return CompletableFuture.completedFuture(result.build());
    }
    TransactionOptions options = TransactionOptions.getDefaultInstance();
    Command.Builder command =
        SubmitCommands.command(
            SubmitCommands.submit(TransactionType.IMPORT, options)
                .addShares(SubmitCommands.derivedShare(target, OperationWriter.write(operations))));
    ImportTargetRequest request = ImportTargetRequest.newBuilder().setName(target.name()).build();
    return backend
        .writes()
        .transact(new WritePath.Write(call, request, options, false, access -> command))
        .thenApply(outcome -> result.setTransaction(outcome.transaction().index()).build());
  }

  private static int leaves(List<Operation> operations) {
    AtomicInteger count = new AtomicInteger();
    for (Operation operation : operations) {
      if (operation.node() != null) {
        Trees.forEachTip(
            operation.path(), operation.node(), (path, node) -> count.incrementAndGet());
      }
    }
    return count.get();
  }
}
