package io.lockstep.cli.transaction;

import io.lockstep.api.v1.Difference;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.OwnershipChange;
import io.lockstep.api.v1.PhaseTime;
import io.lockstep.api.v1.Proposal;
import io.lockstep.api.v1.Transaction;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Phrases;
import java.util.stream.Stream;

/** Formats transactions as JSON. */
public final class TransactionJson {
  private TransactionJson() {}

  public static Json.ObjectBuilder of(Transaction transaction) {
    Json.ObjectBuilder json =
        Json.object()
            .put("index", transaction.getIndex())
            .put("type", transaction.getType().name())
            .put("isolation", transaction.getIsolation().name())
            .put("phase", transaction.getPhase().name())
            .put("state", transaction.getState().name())
            .put("status", transaction.getStatus().name())
            .put("targets", Json.strings(transaction.getTargetsList()))
            .put(
                "failure", transaction.hasFailure() ? failure(transaction.getFailure()) : Json.NULL)
            .optional("user", transaction.getUser())
            .optional("comment", transaction.getComment())
            .optional("created", Phrases.time(transaction.getCreated()))
            .optional("finished", Phrases.time(transaction.getFinished()))
            .optional("refersTo", transaction.getRefersTo())
            .optional("rolledBackBy", transaction.getRolledBackBy())
            .optional("rollout", transaction.getRollout())
            .optional("applyBy", Phrases.time(transaction.getApplyDeadline()))
            .optional("confirmBy", Phrases.time(transaction.getConfirmDeadline()))
            .put("unchecked", transaction.getUnchecked())
            .put("forced", transaction.getForced())
            .put("intents", Json.strings(transaction.getIntentsList()))
            .put("dryRun", transaction.getDryRun())
            .put("warnings", Json.strings(transaction.getWarningsList()));
    return transaction.getProposalsCount() == 0
        ? json
        : json.put(
            "proposals", Json.array(transaction.getProposalsList(), TransactionJson::proposal));
  }

  /** The same fields for a command that needed no transaction, so that scripts can read both. */
  static Json.ObjectBuilder none(boolean dryRun) {
    Json.ObjectBuilder json = of(Transaction.newBuilder().setDryRun(dryRun).build());
    Stream.of("index", "type", "isolation", "phase", "state", "status")
        .forEach(field -> json.put(field, Json.NULL));
    return json;
  }

  private static Json failure(Failure failure) {
    return Json.object()
        .put("cause", failure.getCause().name())
        .put("message", failure.getMessage())
        .put(
            "leftovers",
            Json.array(
                failure.getLeftoversList(),
                left ->
                    Json.object().put("target", left.getTarget()).put("reason", left.getReason())));
  }

  private static Json proposal(Proposal proposal) {
    Json.ObjectBuilder json =
        Json.object()
            .put("target", proposal.getTarget())
            .put("phase", proposal.getPhase().name())
            .put("state", proposal.getState().name())
            .optional("previous", proposal.getPrevious())
            .optional("term", proposal.getTerm())
            .optional("waitingFor", proposal.getWaitingFor())
            .put("times", Json.array(proposal.getTimesList(), TransactionJson::time));
    if (proposal.getDiffCount() > 0) {
      json.put("diff", Json.array(proposal.getDiffList(), TransactionJson::difference));
    }
    if (proposal.getOwnershipCount() > 0) {
      json.put("ownership", Json.array(proposal.getOwnershipList(), TransactionJson::ownership));
    }
    if (proposal.getDeviceSetsCount() > 0) {
      json.put("sets", Json.strings(proposal.getDeviceSetsList()));
    }
    return json;
  }

  private static Json time(PhaseTime time) {
    return Json.object()
        .put("phase", time.getPhase().name())
        .optional("start", Phrases.time(time.getStart()))
        .optional("end", Phrases.time(time.getEnd()));
  }

  private static Json difference(Difference line) {
    return Json.object()
        .put("path", line.getPath())
        .put("before", Json.embedded(line.getBefore()))
        .put("after", Json.embedded(line.getAfter()));
  }

  private static Json ownership(OwnershipChange change) {
    return Json.object()
        .put("path", change.getPath())
        .put("intent", change.getIntent())
        .put("kind", change.getKind().name())
        .optional("reason", change.getReason());
  }
}
