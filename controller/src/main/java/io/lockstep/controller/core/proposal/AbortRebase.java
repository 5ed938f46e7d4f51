package io.lockstep.controller.core.proposal;

import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.query.TargetHistory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Transition;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Removes an aborting proposal from its target's configuration, by recomputing every later proposal
 * without it. So a later proposal keeps its own writes, and its inverse never brings an aborted
 * value back. The paths on which the old and new results differ become owed to the device.
 */
public final class AbortRebase {
  private final ProposalValidation validation;
  private final State state;
  private final Target target;
  private final Transaction aborting;
  private final String name;

  private final WindowRebase rebase;

  /** The new configurations of the window, from the aborting proposal on. */
  private final SortedMap<Long, Config> results = new TreeMap<>();

  private final List<Transaction> dropped = new ArrayList<>();

  /**
   * Where the withdrawn proposals did not know the device's list entries. Later proposals then do
   * not know them either.
   */
  private PathSet unknown = PathSet.EMPTY;

  /** Later transactions that abort too, and are withdrawn in the same pass. */
  private final Set<Long> companions;

  private AbortRebase(
      ProposalValidation validation,
      State state,
      Target target,
      Transaction aborting,
      List<Long> companions) {
    this.companions = Set.copyOf(companions);
    this.validation = validation;
    this.state = state;
    this.target = target;
    this.aborting = aborting;
    this.name = target.name();
    this.rebase = new WindowRebase(validation, state, target);
  }

  /**
   * The records that withdraw a proposal. When many transactions abort together, as on a target's
   * removal, one pass withdraws them all. If another transaction depends on one of them, fewer are
   * tried, until it is clear on which.
   */
  public static List<LogRecord> withdraw(
      ProposalValidation validation, State state, Target target, Transaction aborting) {
    List<Long> failed =
        target.queue().keys().stream()
            .filter(index -> index > aborting.index() && target.window().contains(index))
            .map(state::require)
            .filter(
                later -> later.phase() == Phase.ABORT && !later.proposal(target.name()).getKept())
            .map(Transaction::index)
            .toList();
    for (int count = failed.size(); ; count /= 2) {
      List<LogRecord> records =
          new AbortRebase(validation, state, target, aborting, failed.subList(0, count)).records();
      if (!records.isEmpty()) {
        return records;
      }
    }
  }

  /** Empty if there are companions, and another transaction cannot stand without them. */
  private List<LogRecord> records() {
    long index = aborting.index();
    List<LogRecord> records = new ArrayList<>();
    LogRecord.Withdrawn.Builder withdrawn = LogRecord.Withdrawn.newBuilder();
    Config config = target.withLaterFindings(target.through(index - 1), index);
    results.put(index, config);
    drop(aborting);
    List<Long> window = target.window().keys();
    for (long laterIndex : window.subList(target.window().rank(index) + 1, window.size())) {
      Transaction later = state.require(laterIndex);
      if (companions.contains(laterIndex)) {
        drop(later);
        withdrawn.addDoomed(laterIndex);
        config = target.withLaterFindings(config, laterIndex);
        results.put(laterIndex, config);
        continue;
      }
      ProposalValidation.Effect effect = rebase.effect(later, config, unknown, null);
      List<String> violations = validation.conflicts(state, later, target, config, effect.after());
      if (violations.isEmpty()) {
        violations = validation.violations(state, later, target, config, effect.after());
      }
      String objection =
          violations.isEmpty() ? conflict(later, effect.verdict()) : violations.get(0);
      // What this device already holds was permitted when it was sent, and so it stays.
      Failure forbidden =
          isApplied(later.proposal(name)) || later.proposal(name).getKept()
              ? null
              : ProposalRights.check(later, name, config, effect.verdict());
      if (!companions.isEmpty() && (forbidden != null || objection != null)) {
        return List.of();
      } else if (forbidden != null) {
        doom(later, forbidden, withdrawn, records);
      } else if (objection == null) {
        config = effect.after();
        rebase.keep(later, effect.verdict());
      } else if (isApplied(aborting.proposal(name)) && isOnADevice(later)) {
        String reason =
            "transaction %d is on a device already, and is invalid without it: %s"
                .formatted(laterIndex, objection);
        return List.of(
            RecordFactory.proposal(index, name, step -> step.setKept(true)),
            RecordFactory.proposal(index, name, step -> step.setLeftOver(reason)));
      } else {
        String reason =
            "%s: it is invalid without transaction %d, which aborted: %s"
                .formatted(name, index, objection);
        doom(
            later,
            RecordFactory.failure(Failure.Cause.PREDECESSOR_ABORTED, reason),
            withdrawn,
            records);
      }
      config = target.withLaterFindings(config, laterIndex);
      results.put(laterIndex, config);
    }
    withdrawn.putAllRebased(rebase.changed());
    records.add(RecordFactory.proposal(index, name, step -> step.setWithdrawn(withdrawn)));
    records.addAll(owed());
    records.addAll(InheritedMisfits.of(state, name, dropped, rebase.kept().keySet()));
    return records;
  }

  /** Withdraws a later proposal too, and fails its transaction. */
  private void doom(
      Transaction later,
      Failure failure,
      LogRecord.Withdrawn.Builder withdrawn,
      List<LogRecord> records) {
    drop(later);
    withdrawn.addDoomed(later.index());
    if (later.phase() != Phase.ABORT && later.state() != PhaseState.FAILED) {
      records.add(RecordFactory.failed(later, failure));
    }
  }

  private void drop(Transaction transaction) {
    dropped.add(transaction);
    unknown = unknown.with(Transition.unknownIn(transaction.inverse(name)));
  }

  /**
   * The paths to restore, for every configuration that the device may hold: the applied values,
   * those of a proposal dispatched since, and, while it times a commit, those from before the
   * commit.
   */
  private List<LogRecord> owed() {
    long applied = target.stored().getAppliedIndex();
    List<Path> paths = new ArrayList<>();
    long timed = target.stored().getDeviceCommit().getTransaction();
    int oldest = target.window().rank(timed == 0 ? applied + 1 : Math.min(applied + 1, timed)) - 1;
    List<Long> window = target.window().keys();
    for (long index :
        window.subList(Math.max(oldest, target.window().rank(aborting.index())), window.size())) {
      if (index > applied && !state.require(index).proposal(name).getDispatched()) {
        break;
      }
      Config after = Objects.requireNonNull(results.get(index));
      paths.addAll(Footprint.between(target.through(index), after, unknown));
    }
    List<Long> sent =
        dropped.stream()
            .filter(one -> one.proposal(name).getDispatched())
            .map(Transaction::index)
            .toList();
    return RecordFactory.owed(target, paths, sent);
  }

  /** Why a later undo would now take back more than it was asked to, or null. */
  private @Nullable String conflict(Transaction later, LogRecord.Verdict verdict) {
    if (later.type() == TransactionType.RESTORE) {
      return changedPast(later);
    }
    if (later.type() != TransactionType.ROLLBACK) {
      return null;
    }
    long change = later.stored().getRefersTo();
    PathSet undone =
        PathSet.of(Footprint.ofInverse(OperationReader.read(verdict.getEffectiveOperations(), 0)))
            .with(PathSet.of(Footprint.ofInverse(rebase.undoOf(later))));
    for (Transaction other : dropped) {
      if (other.type() == TransactionType.ROLLBACK
          && other.stored().getRefersTo() > change
          && TargetHistory.touches(
              state.require(other.stored().getRefersTo()).pinnedEdits(), name, undone)) {
        return "it would undo part of transaction " + other.stored().getRefersTo();
      }
    }
    for (long index : rebase.kept().tailMap(change + 1).keySet()) {
      Transaction other = state.require(index);
      if (other.isChange()
          && !rebase.kept().containsKey(other.stored().getRolledBackBy())
          && TargetHistory.touches(other.pinnedEdits(), name, undone)) {
        return "it would undo part of transaction " + index;
      }
    }
    return null;
  }

  /** A restore's operations lead to a past that included the transactions up to its index. */
  private @Nullable String changedPast(Transaction restore) {
    PathSet restored = PathSet.of(Footprint.ofInverse(restore.operations(name)));
    return dropped.stream()
        .filter(other -> other.index() <= restore.stored().getRefersTo())
        .filter(other -> TargetHistory.touches(other.pinnedEdits(), name, restored))
        .findFirst()
        .map(other -> "it would go back to values of transaction " + other.index())
        .orElse(null);
  }

  /** Whether a device has the transaction, and is meant to keep it. */
  private boolean isOnADevice(Transaction transaction) {
    return transaction.proposal(name).getKept()
        || (!transaction.isFailed()
            && transaction.proposals().values().stream().anyMatch(AbortRebase::isApplied));
  }

  private static boolean isApplied(StoredProposal proposal) {
    return proposal.getApplied() != 0;
  }
}
