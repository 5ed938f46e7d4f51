package io.lockstep.controller.northbound;

import io.lockstep.api.log.Command;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.CheckDriftRequest.Action;
import io.lockstep.api.v1.CheckDriftResponse;
import io.lockstep.api.v1.Drift;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.Lookup;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.security.Access;
import io.lockstep.controller.security.Lens;
import io.lockstep.controller.security.Rule;
import io.lockstep.model.BadInput;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/** Checks devices for drift, notes on each target how much there is, and repairs or accepts it. */
public final class DriftChecks {
  /** Of one answer. Unmanaged values on a fleet that was never imported can be millions. */
  static final int MAX_LINES = 200_000;

  /** What is kept of an inspection, so that a whole fleet's trees are never in memory at once. */
  private record Finding(
      Target target, List<Drift> lines, Optional<Command.Share> remedy, String error) {}

  private final Backend backend;
  private final TargetNotes notes;

  public DriftChecks(Backend backend) {
    this.backend = backend;
    this.notes = new TargetNotes(backend);
  }

  /** For the background check, which the node makes of its own accord. */
  public CompletableFuture<CheckDriftResponse> check(String target, boolean repair) {
    return check(
        Call.internal("drift check"),
        CheckDriftRequest.newBuilder()
            .addTargets(target)
            .setAction(repair ? Action.REPAIR : Action.REPORT)
            .build());
  }

  public CompletableFuture<CheckDriftResponse> check(Call call, CheckDriftRequest request) {
    return backend.withLatest(
        whole -> {
          Access access = backend.access(call, whole);
          State state = access.state();
          access.requireNamed(request.getTargetsList());
          if (request.getAction() == Action.REPAIR || request.getAction() == Action.ACCEPT) {
            call.caller().require(Rule.WRITER, "a repair or an accept");
          }
          if (request.getAction() == Action.UNRECOGNIZED) {
            throw new BadInput("this release does not know that action");
          }
          List<Target> targets = new ArrayList<>();
          for (String name :
              Names.select(
                  state,
                  request.getTargetsCount() == 0
                      ? state.targets().keys()
                      : request.getTargetsList())) {
            targets.add(state.targets().require(name));
          }
          AtomicInteger room = new AtomicInteger(MAX_LINES);
          return Pacing.map(
                  targets,
                  target -> inspect(target, access.lens(target), request.getAction(), room),
                  backend.workers())
              .thenComposeAsync(
                  Replies.step(findings -> remedy(call, request, findings)), backend.workers());
        });
  }

  private CompletableFuture<Finding> inspect(
      Target listed, Lens lens, Action action, AtomicInteger room) {
    return inspection(listed.name())
        .thenCompose(
            inspection -> {
              Inspection shown = inspection.through(lens);
              Optional<Command.Share> remedy =
                  action == Action.REPAIR
                      ? shown.repair(lens)
                      : action == Action.ACCEPT ? inspection.accept(lens) : Optional.empty();
              int size = shown.drift().size();
              Finding finding =
                  room.getAndUpdate(left -> left < size ? left : left - size) < size
                      ? new Finding(
                          inspection.target(),
                          List.of(),
                          remedy,
                          "its %d differences pass the limit of %d in one answer; check fewer targets, or import it"
                              .formatted(size, MAX_LINES))
                      : new Finding(
                          inspection.target(), shown.lines(lens), remedy, inspection.unread(lens));
              return notes.checked(inspection).thenApply(noted -> finding);
            })
        .exceptionally(
            failure -> new Finding(listed, List.of(), Optional.empty(), Replies.reason(failure)));
  }

  private CompletableFuture<Inspection> inspection(String name) {
    return backend.withLatest(state -> Inspection.of(backend, state, Lookup.target(state, name)));
  }

  private CompletableFuture<CheckDriftResponse> remedy(
      Call call, CheckDriftRequest request, List<Finding> findings) throws BadInput {
    CheckDriftResponse.Builder response = CheckDriftResponse.newBuilder();
    TransactionOptions.Builder asked =
        TransactionOptions.newBuilder()
            .setComment(request.getAction() == Action.REPAIR ? "repair drift" : "accept drift");
    if (request.hasApplyWithin()) {
      asked.setApplyWithin(request.getApplyWithin());
    }
    TransactionOptions options = call.options(asked.build());
    Command.Submit.Builder submit =
        Submits.submit(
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
            new Writes.Order(call, request, options, false, access -> Submits.command(submit)))
        .thenComposeAsync(Replies.step(standing -> finish(standing, response)), backend.workers());
  }

  private CompletableFuture<CheckDriftResponse> finish(
      Writes.Standing standing, CheckDriftResponse.Builder response) throws BadInput {
    Transaction transaction = standing.transaction();
    if (standing.dryRun()) {
      return CompletableFuture.completedFuture(
          response.setTransaction(Previews.of(standing, false)).build());
    }
    response.setTransaction(TransactionViews.whole(standing.access(), transaction, false));
    // Only another read tells what the devices have made of it.
    List<String> mended =
        transaction.status() == TransactionStatus.APPLIED ? transaction.targets() : List.of();
    return Pacing.map(
            mended,
            name ->
                inspection(name)
                    .thenCompose(notes::checked)
                    .exceptionally(unread -> backend.state()),
            backend.workers())
        .thenApply(noted -> response.build());
  }
}
