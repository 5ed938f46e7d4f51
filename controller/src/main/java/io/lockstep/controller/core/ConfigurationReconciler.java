package io.lockstep.controller.core;

import io.lockstep.api.log.DeviceCommit;
import io.lockstep.api.log.Link;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Report;
import io.lockstep.api.log.Report.Ending;
import io.lockstep.api.log.Report.Task;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.observation.KnownDifferences;
import io.lockstep.controller.core.observation.LoginBlocks;
import io.lockstep.controller.core.observation.UnknownPaths;
import io.lockstep.controller.core.proposal.LateSets;
import io.lockstep.controller.core.proposal.PriorValues;
import io.lockstep.controller.core.proposal.ProposalGroup;
import io.lockstep.controller.core.proposal.ProposalValidation;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.ReadingCodec;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Keeps a device's configuration in line with the applied values. The target's master does the I/O:
 * {@link Work#next} says what it sends, and {@link #reported} turns its report into records.
 */
public final class ConfigurationReconciler {
  private final State state;
  private final Target target;
  private final Report report;
  private final List<LogRecord> records = new ArrayList<>(2);

  private ConfigurationReconciler(State state, Target target, Report report) {
    this.state = state;
    this.target = target;
    this.report = report;
  }

  /** Whether an abort should wait for the device to be restored. */
  static boolean isReachable(State state, Target target) {
    return !state.cluster().getPaused()
        && target.link().getSilence().isEmpty()
        && target.link().getSync() != Link.Sync.REFUSED;
  }

  /** Whether the proposal at the head of the queue may be sent. */
  static boolean takesProposals(State state, Target target) {
    Link link = target.link();
    return !state.cluster().getPaused()
        && !target.master().isEmpty()
        && link.getSilence().isEmpty()
        && target.stored().getDeviceCommit().getTransaction() == 0
        // A device that refuses to be synchronized still gets proposals, since one may fix that.
        && (link.getSync() == Link.Sync.REFUSED
            || (link.getSync() == Link.Sync.DONE && target.owed().isEmpty()));
  }

  /** Whether a change is sent as a confirmed commit, so that the device runs its own timer. */
  static boolean passesConfirmationOn(Transaction transaction, Target target) {
    return transaction.stored().hasConfirmation()
        && target.stored().getRegistration().getConfirms()
        && target.link().getSync() == Link.Sync.DONE;
  }

  /** The records that follow from a report. A late or duplicate report is harmless. */
  public static List<LogRecord> reported(
      ProposalValidation validation, State state, Report report) {
    Target target = state.targets().get(report.getTarget());
    if (target == null) {
      return List.of();
    }
    if (report.getTask() == Task.REACH) {
      return MastershipReconciler.reachedBy(state, target, report.getNode());
    }
    if (report.getTask() == Task.BLOCK_LOGIN) {
      return LoginBlocks.reported(state, target, report.getRefusedLogin());
    }
    if (report.getTerm() != target.term() || !report.getNode().equals(target.master())) {
      return LateSets.rewrite(state, target, report);
    }
    if (report.getTask() == Task.RELEASE) {
      return MastershipReconciler.released(state, target);
    }
    if (report.getTask() == Task.CHECK_DRIFT) {
      List<LogRecord> records = new ArrayList<>(drifted(target, report.getDrifted()));
      records.addAll(KnownDifferences.checked(state, target, report));
      return records;
    }
    if (report.getTask() == Task.LIST_UNKNOWN) {
      return UnknownPaths.changed(target, report.getUnknownList());
    }
    if (report.getTask() == Task.OBSERVE && report.getEnding() == Ending.ACCEPTED) {
      return observed(validation, state, target, report);
    }
    ConfigurationReconciler reconciler = new ConfigurationReconciler(state, target, report);
    if (report.getEnding() == Ending.ACCEPTED || report.getEnding() == Ending.REFUSED) {
      reconciler.answered(report.getEnding() == Ending.ACCEPTED);
    } else {
      reconciler.unanswered();
    }
    return reconciler.records;
  }

  /**
   * Handles the read before a proposal. A read from before an abort may show the aborted values, so
   * it is dropped and the master reads again.
   */
  private static List<LogRecord> observed(
      ProposalValidation validation, State state, Target target, Report report) {
    Transaction head = Work.toObserve(state, target);
    if (head == null
        || head.index() != report.getTransaction()
        || report.getOwedRevision() != target.stored().getOwedRevision()) {
      return List.of();
    }
    Reading reading = ReadingCodec.read(report.getReading(), List.of());
    ProposalGroup group = ProposalGroup.observed(state, target, head, report.getMergedList());
    List<LogRecord> records = new PriorValues(validation, state, group, reading).records();
    List<Long> failed = records.stream().map(record -> record.getTransaction().getIndex()).toList();
    List<Transaction> allowed =
        group.members().stream().takeWhile(member -> !failed.contains(member.index())).toList();
    if (!allowed.isEmpty()) {
      records.addAll(ProposalReconciler.dispatch(new ProposalGroup(target, allowed)));
    }
    return records;
  }

  private static List<LogRecord> drifted(Target target, int count) {
    return count == target.stored().getDrifted()
        ? List.of()
        : List.of(RecordFactory.target(target.name(), change -> change.setDrifted(count)));
  }

  private void answered(boolean accepted) {
    Link.Builder link = target.link().toBuilder().clearSilence().clearDisconnected();
    noteDifferences(accepted);
    switch (report.getTask()) {
      case SYNCHRONIZE -> {
        if (link.getSync() == Link.Sync.DONE) {
          return;
        }
        link.clearRefusedPaths()
            .addAllRefusedPaths(accepted ? List.of() : report.getDifferingPathsList());
        link.setSync(accepted ? Link.Sync.DONE : Link.Sync.REFUSED).setRefusal(report.getReason());
        if (accepted) {
          settleOwed(true);
        }
        settleProposals(
            accepted, "the device refuses to be synchronized, and this change does not mend it: ");
      }
      case RESTORE -> settleOwed(accepted);
      case APPLY -> settleProposals(accepted, "the device refused: ");
      case CONFIRM_COMMIT, CANCEL_COMMIT -> settleDeviceCommit(accepted);
      case RENEW_COMMIT -> settleRenewal();
      default -> {}
    }
    records.addAll(RecordFactory.link(target, link.build()));
  }

  private void noteDifferences(boolean accepted) {
    boolean restore =
        carriesOwed()
            && (report.getTask() == Task.RESTORE
                || (accepted && report.getTask() == Task.SYNCHRONIZE));
    List<Path> owed = restore ? target.owed().keys() : List.of();
    Supplier<List<Path>> written =
        () -> {
          List<Path> paths = new ArrayList<>(accepted ? owed : List.of());
          for (Transaction transaction : accepted ? awaited() : List.<Transaction>of()) {
            paths.addAll(
                transaction.type() == TransactionType.REPAIR
                    ? OperationReader.readPaths(
                        transaction.proposal(target.name()).getRequestedOperations())
                    : Footprint.of(transaction.operations(target.name())));
          }
          return paths;
        };
    records.addAll(
        KnownDifferences.answered(state, target, report, written, accepted ? List.of() : owed));
  }

  private boolean carriesOwed() {
    return !target.owed().isEmpty()
        && report.getOwedRevision() == target.stored().getOwedRevision();
  }

  /**
   * A refused renewal counts too: the device has already undone the change, which will show when
   * the change is confirmed.
   */
  private void settleRenewal() {
    DeviceCommit commit = target.stored().getDeviceCommit();
    if (commit.getTransaction() == report.getTransaction()
        && report.getRenewals() > commit.getRenewals()) {
      records.add(
          RecordFactory.target(
              target.name(),
              change ->
                  change.setDeviceCommit(commit.toBuilder().setRenewals(report.getRenewals()))));
    }
  }

  /** A refused merged Set fails no proposal: the master sends smaller Sets to find the culprit. */
  private void settleProposals(boolean accepted, String refusal) {
    if (!accepted && report.getMergedCount() > 0) {
      return;
    }
    for (Transaction transaction : awaited()) {
      long index = transaction.index();
      if (accepted) {
        records.addAll(
            RecordFactory.warnings(state, index, target.name(), report.getWarningsList()));
        records.add(RecordFactory.proposal(index, target.name(), step -> step.setApplied(true)));
      } else {
        Failure failure =
            RecordFactory.failure(
                Failure.Cause.DEVICE_REFUSED, target.name() + ": " + refusal + report.getReason());
        records.add(RecordFactory.proposal(index, target.name(), step -> step.setFailed(failure)));
      }
    }
  }

  /** The report's transactions whose proposals still wait for the device's answer. */
  private List<Transaction> awaited() {
    return Stream.concat(Stream.of(report.getTransaction()), report.getMergedList().stream())
        .filter(this::isAwaited)
        .map(state::require)
        .toList();
  }

  private boolean isAwaited(long index) {
    Transaction transaction = state.open().get(index);
    StoredProposal proposal =
        transaction == null ? null : transaction.proposals().get(target.name());
    return proposal != null
        && proposal.getDispatched()
        && proposal.getPhase() == Phase.APPLY
        && proposal.getState() == PhaseState.IN_PROGRESS;
  }

  /** Clears the owed paths. A refused restore is recorded and not retried, so it cannot loop. */
  private void settleOwed(boolean accepted) {
    if (!carriesOwed()) {
      return;
    }
    String refusal = accepted ? "" : "the device refused the restore: " + report.getReason();
    for (long index : target.stored().getOwedTransactionsList()) {
      if (!accepted && state.transaction(index) != null) {
        records.add(
            RecordFactory.proposal(index, target.name(), step -> step.setLeftOver(refusal)));
      } else if (accepted) {
        records.addAll(
            RecordFactory.warnings(state, index, target.name(), report.getWarningsList()));
      }
    }
    records.add(RecordFactory.target(target.name(), change -> change.setOwedSettled(refusal)));
  }

  private void settleDeviceCommit(boolean accepted) {
    long index = target.stored().getDeviceCommit().getTransaction();
    // A repeated report of an earlier cancellation must not settle a commit that started later.
    if (index != report.getTransaction()
        || Work.next(state, target).filter(due -> due.task() == report.getTask()).isEmpty()) {
      return;
    }
    records.add(
        RecordFactory.target(
            target.name(), change -> change.setDeviceCommit(DeviceCommit.getDefaultInstance())));
    Transaction transaction = state.transaction(index);
    if (report.getTask() == Task.CONFIRM_COMMIT && !accepted && transaction != null) {
      // The device's own timer fired first and undid the change, so its values must be sent again.
      Config applied = target.applied();
      records.addAll(
          RecordFactory.owed(
              target,
              Footprint.between(
                  applied.apply(transaction.inverse(target.name())),
                  applied,
                  ProposalValidation.unobserved(state, target)),
              List.of()));
    }
  }

  /** A missing answer is not a refusal: the work stays due, and is retried. */
  private void unanswered() {
    Ending ending = report.getEnding();
    Link.Builder link =
        target.link().toBuilder()
            .setSilence(report.getReason().isEmpty() ? "no answer" : report.getReason())
            .setDisconnected(ending == Ending.DISCONNECTED || ending == Ending.UNREACHABLE);
    if (ending == Ending.DISCONNECTED) {
      link.setSync(Link.Sync.NEEDED).clearRefusal().clearRefusedPaths();
    }
    records.addAll(RecordFactory.link(target, link.build()));
    if (ending != Ending.DISCONNECTED && ending != Ending.TIMED_OUT) {
      return;
    }
    records.add(MastershipReconciler.nextTerm(target));
    if (report.getTask() == Task.APPLY
        && isAwaited(report.getTransaction())
        && target.stored().getDeviceCommit().getTransaction() == report.getTransaction()) {
      // The change probably cut us off. The device will undo it, and resending would cut us off
      // again.
      Failure failure =
          RecordFactory.failure(
              Failure.Cause.CUT_OFF,
              target.name()
                  + ": the device stopped answering as it took the change: "
                  + link.getSilence());
      records.add(
          RecordFactory.proposal(
              report.getTransaction(), target.name(), step -> step.setFailed(failure)));
    }
  }
}
