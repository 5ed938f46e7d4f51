package io.lockstep.controller.proof;

import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.api.log.Link;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.log.StoredTransaction;
import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.controller.core.observation.KnownDifferences;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Operation;
import io.lockstep.model.tree.Node;
import io.lockstep.southbound.DeviceWrite;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Formats Sets, transactions and targets as one line each, for stories and traces. */
public final class TraceFormat {
  private TraceFormat() {}

  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  public static String of(DeviceWrite write) {
    Commit commit = write.commit();
    if (commit != null && !commit.hasCommit()) {
      return commit.hasSetRollbackDuration()
          ? "restart the timer"
          : commit.hasConfirm() ? "confirm the commit" : "cancel the commit";
    }
    return of(write.operations().stream().filter(Operation::reachesDevice).toList())
        + (commit == null ? "" : " (timed)");
  }

  public static String of(List<Operation> operations) {
    List<String> parts = new ArrayList<>();
    for (Operation operation : operations) {
      if (operation.verb() == Operation.Verb.UPDATE) {
        parts.addAll(FlatConfig.EMPTY.after(List.of(operation)).lines());
      } else if (operation.verb() == Operation.Verb.OWN && operation.path().steps().size() == 1) {
        parts.add(
            operation.path().last().name().local()
                + " owns "
                + FlatConfig.of((Node.Branch) operation.written()).lines());
      } else if (operation.reachesDevice()) {
        List<String> with = FlatConfig.EMPTY.after(List.of(operation)).lines();
        parts.add(
            of(operation.verb()) + " " + operation.path() + (with.isEmpty() ? "" : " " + with));
      }
    }
    return parts.isEmpty() ? "empty Set" : String.join("; ", parts);
  }

  public static String of(Transaction transaction) {
    StoredTransaction stored = transaction.stored();
    StringBuilder line = new StringBuilder(of(transaction.type()) + " " + transaction.index());
    line.append(": ").append(transaction.status());
    if (!transaction.isFinished()) {
      List<String> awaited =
          transaction.proposals().values().stream()
              .filter(proposal -> proposal.getState() == PhaseState.IN_PROGRESS)
              .map(StoredProposal::getTarget)
              .toList();
      line.append(
          awaited.isEmpty()
              ? ", kept out of apply"
              : ", in " + of(transaction.phase()) + " on " + String.join(" ", awaited));
    }
    if (stored.hasConfirmation()) {
      line.append(", unconfirmed");
    }
    if (stored.getRolledBackBy() != 0) {
      line.append(", rolled back by ").append(stored.getRolledBackBy());
    }
    if (stored.hasFailure()) {
      line.append("\n  ").append(stored.getFailure().getMessage().replace("\n", "\n  "));
    }
    for (Failure.Leftover leftover : stored.getFailure().getLeftoversList()) {
      line.append("\n  left on " + leftover.getTarget() + ": " + leftover.getReason());
    }
    transaction
        .proposals()
        .values()
        .forEach(
            proposal ->
                proposal
                    .getWarningsList()
                    .forEach(
                        warning ->
                            line.append(
                                "\n  warning for " + proposal.getTarget() + ": " + warning)));
    return line.toString();
  }

  public static String of(Rollout rollout) {
    StringBuilder line = new StringBuilder("rollout " + rollout.id() + ": " + rollout.status());
    for (int number = 1; number <= rollout.plan().waveCount(); number++) {
      line.append(", ").append(String.join(" ", rollout.plan().targetsOf(number)));
      line.append(' ').append(of(rollout.wave(number).getStatus()));
    }
    for (RolloutFailure why :
        List.of(rollout.progress().getUndo(), rollout.progress().getPause())) {
      why.getMessage().lines().forEach(text -> line.append("\n  ").append(text));
      for (Failure.Leftover leftover : why.getLeftoversList()) {
        line.append("\n  left on " + leftover.getTarget() + ": " + leftover.getReason());
      }
    }
    return line.toString();
  }

  public static String of(Target target) {
    Link link = target.link();
    String reason = link.getSilence().isEmpty() ? link.getRefusal() : link.getSilence();
    return "%s: master %s, term %d, %s%s, committed %d, applied %d%s"
        .formatted(
            target.name(),
            target.master(),
            target.term(),
            of(target.syncState(false)).replace("sync state ", ""),
            reason.isEmpty() ? "" : " (" + reason + ")",
            target.committedIndex(),
            target.stored().getAppliedIndex(),
            (target.owed().isEmpty() ? "" : ", is owed " + target.owed().keys())
                + (target.differs() ? ", differs at " + KnownDifferences.paths(target) : ""));
  }

  public static String of(Event event) {
    String what =
        switch (event.getKindCase()) {
          case TRANSACTION ->
              event.getTransaction().getIndex() + " is " + event.getTransaction().getStatus();
          case MASTERSHIP ->
              "%s has master %s in term %d"
                  .formatted(
                      event.getMastership().getTarget(),
                      event.getMastership().getMaster(),
                      event.getMastership().getTerm());
          case SYNC ->
              event.getSync().getTarget()
                  + " is "
                  + of(event.getSync().getState()).replace("sync state ", "");
          case INTENT ->
              "%s is %s on %s"
                  .formatted(
                      event.getIntent().getIntent(),
                      of(event.getIntent().getState()),
                      event.getIntent().getTarget());
          default -> event.toString();
        };
    return "#" + event.getSequence() + " " + what;
  }
}
