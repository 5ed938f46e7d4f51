package io.lockstep.controller.northbound.drift;

import io.lockstep.api.log.Command;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.CheckDriftRequest.Action;
import io.lockstep.api.v1.CheckDriftResponse;
import io.lockstep.api.v1.Drift;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.LimitedParallel;
import io.lockstep.controller.northbound.call.NameRules;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.view.TransactionViews;
import io.lockstep.controller.northbound.write.DryRunResults;
import io.lockstep.controller.northbound.write.SubmitCommands;
import io.lockstep.controller.northbound.write.WritePath;
import io.lockstep.controller.security.authorization.AccessRule;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.TargetPermissions;
import io.lockstep.model.BadInput;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Checks devices for drift, records the result on each target, and repairs or accepts the drift.
 */
public final class DriftChecks {
  /**
   * The limit for one response. A fleet that was never imported can have millions of unmanaged
   * values.
   */
  static final int MAX_LINES = 200_000;

  /**
   * The summary of one comparison, kept so that a whole fleet's trees are never in memory at once.
   */
  private record Finding(
      Target target, List<Drift> lines, Optional<Command.Share> remedy, String error) {}

  private final Backend backend;
  private final DriftRecorder recorder;

  public DriftChecks(Backend backend) {
    this.backend = backend;
    this.recorder = new DriftRecorder(backend);
  }

  /** For the background check, which has no client. */
  public CompletableFuture<CheckDriftResponse> check(String target, boolean repair) {
    return check(
        CallContext.internal("drift check"),
        CheckDriftRequest.newBuilder()
            .addTargets(target)
            .setAction(repair ? Action.REPAIR : Action.REPORT)
            .build());
  }

  public CompletableFuture<CheckDriftResponse> check(CallContext call, CheckDriftRequest request) {
    return backend.withLatest(
        whole -> {
          AuthorizedState access = backend.access(call, whole);
          State state = access.state();
          access.requireNamed(request.getTargetsList());
          if (request.getAction() == Action.REPAIR || request.getAction() == Action.ACCEPT) {
            call.caller().require(AccessRule.WRITER, "a repair or an accept");
          }
          if (request.getAction() == Action.UNRECOGNIZED) {
            throw new BadInput("this release does not know that action");
          }
          List<Target> targets = new ArrayList<>();
          for (String name :
              NameRules.select(
                  state,
                  request.getTargetsCount() == 0
                      ? state.targets().keys()
                      : request.getTargetsList())) {
            targets.add(state.targets().require(name));
          }
          AtomicInteger linesLeft = new AtomicInteger(MAX_LINES);
          return LimitedParallel.map(
                  targets,
                  target ->
                      checkTarget(
                          target, access.permissions(target), request.getAction(), linesLeft),
                  backend.workers())
              .thenComposeAsync(
                  Replies.step(findings -> remedy(call, request, findings)), backend.workers());
        });
  }

  private CompletableFuture<Finding> checkTarget(
      Target listed, TargetPermissions permissions, Action action, AtomicInteger linesLeft) {
    return compare(listed.name())
        .thenCompose(
            comparison -> {
              DeviceComparison shown = comparison.visibleWith(permissions);
              Optional<Command.Share> remedy =
                  action == Action.REPAIR
                      ? shown.repair(permissions)
                      : action == Action.ACCEPT ? comparison.accept(permissions) : Optional.empty();
              int size = shown.drift().size();
              Finding finding =
                  linesLeft.getAndUpdate(left -> left < size ? left : left - size) < size
                      ? new Finding(
                          comparison.target(),
                          List.of(),
                          remedy,
                          "its %d differences pass the limit of %d in one answer; check fewer targets, or import it"
                              .formatted(size, MAX_LINES))
                      : new Finding(
                          comparison.target(),
                          shown.lines(permissions),
                          remedy,
                          comparison.unread(permissions));
              return recorder.checked(comparison).thenApply(noted -> finding);
            })
        .exceptionally(
            failure -> new Finding(listed, List.of(), Optional.empty(), Replies.reason(failure)));
  }

  private CompletableFuture<DeviceComparison> compare(String name) {
    return backend.withLatest(
        state -> DeviceComparison.of(backend, state, Lookup.target(state, name)));
  }

  private CompletableFuture<CheckDriftResponse> remedy(
      CallContext call, CheckDriftRequest request, List<Finding> findings) throws BadInput {
    CheckDriftResponse.Builder response = CheckDriftResponse.newBuilder();
    TransactionOptions.Builder asked =
        TransactionOptions.newBuilder()
            .setForce(request.getForce())
            .setComment(request.getAction() == Action.REPAIR ? "repair drift" : "accept drift");
    if (request.hasApplyWithin()) {
      asked.setApplyWithin(request.getApplyWithin());
    }
    TransactionOptions options = call.options(asked.build());
    Command.Submit.Builder submit =
        SubmitCommands.submit(
            request.getAction() == Action.REPAIR ? TransactionType.REPAIR : TransactionType.CHANGE,
            options);
    for (Finding finding : findings) {
      response.addAllDrift(finding.lines);
      finding.remedy.ifPresent(submit::addShares);
      if (!finding.error.isEmpty()) {
        response.putErrors(finding.target.name(), finding.error);
      }
    }
    if (submit.getSharesCount() == 0) {
      return CompletableFuture.completedFuture(response.build());
    }
    submit.setAccepts(request.getAction() == Action.ACCEPT);
    return backend
        .writes()
        .transact(
            new WritePath.Write(
                call, request, options, false, access -> SubmitCommands.command(submit)))
        .thenComposeAsync(Replies.step(outcome -> finish(outcome, response)), backend.workers());
  }

  private CompletableFuture<CheckDriftResponse> finish(
      WritePath.Outcome outcome, CheckDriftResponse.Builder response) throws BadInput {
    Transaction transaction = outcome.transaction();
    if (outcome.dryRun()) {
      return CompletableFuture.completedFuture(
          response.setTransaction(DryRunResults.of(outcome, false)).build());
    }
    response.setTransaction(
        TransactionViews.withAllProposals(outcome.access(), transaction, false));
    // Check again: only another read shows what the devices now hold.
    List<String> repaired =
        transaction.status() == TransactionStatus.APPLIED ? transaction.targets() : List.of();
    return LimitedParallel.map(
            repaired,
            name ->
                compare(name)
                    .thenCompose(recorder::checked)
                    .exceptionally(unread -> backend.state()),
            backend.workers())
        .thenApply(noted -> response.build());
  }
}
