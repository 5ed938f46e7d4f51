package io.lockstep.controller.northbound.view;

import com.google.protobuf.util.Durations;
import io.lockstep.api.log.Confirmation;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.log.StoredTransaction;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.PhaseTime;
import io.lockstep.api.v1.Proposal;
import io.lockstep.controller.core.TransactionReconciler;
import io.lockstep.controller.core.query.TargetHistory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.ErrorRedactor;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Transactions and proposals as clients see them. */
public final class TransactionViews {
  /** How many targets a sentence names. */
  private static final int NAMES_SHOWN = 10;

  private static final int WARNINGS_SHOWN = 20;

  private TransactionViews() {}

  /** A transaction without its proposals. */
  public static io.lockstep.api.v1.Transaction.Builder summary(
      AuthorizedState access, Transaction transaction) {
    StoredTransaction stored = transaction.stored();
    var view =
        io.lockstep.api.v1.Transaction.newBuilder()
            .setIndex(stored.getIndex())
            .setType(stored.getType())
            .setIsolation(stored.getIsolation())
            .setPhase(stored.getPhase())
            .setState(stored.getState())
            .setStatus(stored.getStatus())
            .addAllTargets(access.targets(transaction))
            .setUser(stored.getUser())
            .setComment(stored.getComment())
            .setCreated(access.state().timestamp(stored.getCreated()))
            .setUnchecked(stored.getUnchecked())
            .addAllIntents(stored.getIntents().getNamesList())
            .setForced(stored.getForced())
            .setRefersTo(stored.getRefersTo())
            .setRollout(stored.getRollout())
            .setRolledBackBy(stored.getRolledBackBy());
    if (stored.getFinished() != 0) {
      view.setFinished(access.state().timestamp(stored.getFinished()));
    }
    if (stored.getApplyDeadline() != 0) {
      view.setApplyDeadline(access.state().timestamp(stored.getApplyDeadline()));
    }
    view.setPaused(!transaction.isFinished() && access.state().cluster().getPaused());
    if (stored.hasFailure()) {
      view.setFailure(
          ErrorRedactor.failure(access, transaction).toBuilder()
              .setMessage(failure(access, transaction)));
    }
    if (stored.hasConfirmation()) {
      addConfirmation(access, transaction, view);
    }
    return view;
  }

  public static io.lockstep.api.v1.Transaction.Builder withAllProposals(
      AuthorizedState access, Transaction transaction, boolean diff) {
    return withProposals(access, transaction, access.targets(transaction), diff);
  }

  /** A transaction with its proposals on these targets, which the caller must be allowed to see. */
  public static io.lockstep.api.v1.Transaction.Builder withProposals(
      AuthorizedState access, Transaction transaction, List<String> targets, boolean diff) {
    var view = summary(access, transaction);
    TransactionDiffs differences = new TransactionDiffs(access);
    for (String name : targets) {
      Proposal.Builder proposal = proposal(access, transaction, name);
      if (diff) {
        differences.addTo(proposal, transaction);
      }
      view.addProposals(proposal);
    }
    view.addAllWarnings(warnings(access, transaction, targets));
    if (diff && transaction.edits().isEmpty()) {
      view.addWarnings("there is no diff, since " + TargetHistory.whyTrimmed(transaction));
    }
    if (differences.areCut()) {
      view.addWarnings("the diff stops at the limit of " + TransactionDiffs.MAX_LINES + " lines");
    }
    return view;
  }

  /**
   * What an undo of this transaction cannot restore or, if it is an undo itself, did not restore.
   */
  public static List<String> warnings(
      AuthorizedState access, Transaction transaction, List<String> targets) {
    Set<String> lines = new LinkedHashSet<>();
    for (String name : targets) {
      List<String> told = new ArrayList<>(transaction.proposal(name).getWarningsList());
      told.addAll(QuotedKeys.warnings(transaction, name));
      for (Transaction undone : TargetHistory.undoneBy(access.state(), transaction, name)) {
        told.addAll(undone.proposal(name).getWarningsList());
      }
      boolean fullAccess = told.isEmpty() || access.permissions(transaction, name).hasFullAccess();
      told.forEach(
          line ->
              lines.add(
                  name + ": " + (fullAccess ? line : "there is a warning that you may not read")));
    }
    List<String> shown = new ArrayList<>(lines.stream().limit(WARNINGS_SHOWN).toList());
    if (lines.size() > shown.size()) {
      shown.add("and " + (lines.size() - shown.size()) + " more such warnings");
    }
    return shown;
  }

  /** Why the transaction aborted, and which devices may still hold its changes. */
  public static String failure(AuthorizedState access, Transaction transaction) {
    Failure failure = ErrorRedactor.failure(access, transaction);
    StringBuilder text = new StringBuilder(failure.getMessage());
    for (Failure.Leftover leftover : failure.getLeftoversList()) {
      text.append(
          "\n%s: it was not restored: %s".formatted(leftover.getTarget(), leftover.getReason()));
    }
    List<String> owed =
        targets(
            access,
            transaction,
            target -> target.stored().getOwedTransactionsList().contains(transaction.index()));
    if (!owed.isEmpty()) {
      text.append("\nstill to be restored, as soon as they answer: ").append(abbreviate(owed));
    }
    return text.toString();
  }

  static Proposal.Builder proposal(AuthorizedState access, Transaction transaction, String name) {
    StoredTransaction whole = transaction.stored();
    StoredProposal stored = transaction.proposal(name);
    Proposal.Builder view =
        Proposal.newBuilder()
            .setTransaction(transaction.index())
            .setTarget(name)
            .setPrevious(stored.getPrevious())
            .setPhase(stored.getPhase())
            .setState(stored.getState())
            .setTerm(stored.getAppliedTerm())
            .setWaitingFor(waitingFor(access, transaction, name))
            .addTimes(
                time(access.state(), Phase.INITIALIZE, whole.getCreated(), whole.getCreated()))
            .addTimes(time(access.state(), Phase.VALIDATE, whole.getCreated(), whole.getCreated()));
    if (!Transaction.failedValidation(whole)) {
      view.addTimes(time(access.state(), Phase.COMMIT, whole.getCreated(), whole.getCreated()));
    }
    if (whole.getApplyStarted() != 0) {
      long end = stored.getApplied() != 0 ? stored.getApplied() : whole.getAbortStarted();
      view.addTimes(time(access.state(), Phase.APPLY, whole.getApplyStarted(), end));
    }
    if (whole.getAbortStarted() != 0) {
      view.addTimes(
          time(access.state(), Phase.ABORT, whole.getAbortStarted(), stored.getAborted()));
    }
    return view;
  }

  /** Empty if the proposal waits for nothing. */
  public static String waitingFor(AuthorizedState access, Transaction transaction, String name) {
    Target target = access.state().targetOf(transaction.index(), name);
    if (target == null || !target.queue().contains(transaction.index())) {
      return "";
    }
    if (transaction.phase() == Phase.COMMIT) {
      return "serializable transaction "
          + TransactionReconciler.isolatedBy(access.state(), transaction, Phase.APPLY);
    }
    String blocked = TargetViews.blockedReason(access, target);
    String cause = blocked.isEmpty() ? "" : " (" + blocked + ")";
    if (transaction.phase() == Phase.ABORT) {
      return "the device's restore" + cause;
    }
    boolean due =
        target.head() == transaction.index() || transaction.proposal(name).getDispatched();
    return (due ? "the device" : "transaction " + target.head()) + cause;
  }

  static String abbreviate(List<String> names) {
    String shown = String.join(", ", names.subList(0, Math.min(names.size(), NAMES_SHOWN)));
    return names.size() > NAMES_SHOWN
        ? shown + " and " + (names.size() - NAMES_SHOWN) + " more"
        : shown;
  }

  private static void addConfirmation(
      AuthorizedState access,
      Transaction transaction,
      io.lockstep.api.v1.Transaction.Builder view) {
    Confirmation confirmation = transaction.stored().getConfirmation();
    view.setConfirmWithin(Durations.fromMillis(confirmation.getWithinMillis()));
    if (confirmation.getDeadline() != 0) {
      view.setConfirmDeadline(access.state().timestamp(confirmation.getDeadline()));
    }
    List<String> untimed =
        targets(access, transaction, target -> !target.stored().getRegistration().getConfirms());
    if (!untimed.isEmpty()) {
      view.addWarnings(
          "if this change cuts Lockstep off from a device, only a device that has confirmed commit can undo it; by their dialects these do not: "
              + abbreviate(untimed));
    }
  }

  private static List<String> targets(
      AuthorizedState access, Transaction transaction, Predicate<Target> test) {
    return transaction.targets().stream()
        .filter(
            name -> {
              Target target = access.state().targetOf(transaction.index(), name);
              return target != null && test.test(target);
            })
        .toList();
  }

  private static PhaseTime.Builder time(State state, Phase phase, long start, long end) {
    PhaseTime.Builder time =
        PhaseTime.newBuilder().setPhase(phase).setStart(state.timestamp(start));
    return end == 0 ? time : time.setEnd(state.timestamp(end));
  }
}
