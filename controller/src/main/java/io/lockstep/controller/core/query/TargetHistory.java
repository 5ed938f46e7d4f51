package io.lockstep.controller.core.query;

import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.log.StoredTarget;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Transition;
import io.lockstep.model.change.Undo;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads a target's past, by following its proposals back from the latest. */
public final class TargetHistory {
  public static final String TOO_OLD =
      "older than the history that is kept (--history, or an eighth of the heap)";

  private TargetHistory() {}

  /** A past transaction's edits, for a request that must be refused if they were trimmed. */
  public static Transaction.Edits requireEdits(Transaction transaction) throws Refused {
    return transaction
        .edits()
        .orElseThrow(() -> new Refused(Result.Refusal.OUT_OF_RANGE, whyTrimmed(transaction)));
  }

  public static String whyTrimmed(Transaction transaction) {
    return "the values of transaction %d are no longer kept: those of large transactions have a limit of a 16th of the heap"
        .formatted(transaction.index());
  }

  /** The transactions on a target after an index, newest first. */
  public static List<Transaction> after(State state, Target target, long index) throws Refused {
    List<Transaction> later = new ArrayList<>();
    for (long at = target.stored().getLatest(); at > index; ) {
      Transaction transaction = state.transaction(at);
      if (transaction == null) {
        throw new Refused(
            Result.Refusal.OUT_OF_RANGE,
            "%s: that needs transaction %d, which is %s".formatted(target.name(), at, TOO_OLD));
      }
      later.add(transaction);
      at = transaction.proposal(target.name()).getPrevious();
    }
    return later;
  }

  /** The committed values after a transaction, without the effects of aborted transactions. */
  public static Config at(State state, Target target, long index) throws Refused {
    Lookup.requireReached(state, index);
    Config config = target.committed();
    for (Transaction transaction : after(state, target, index)) {
      if (transaction.proposal(target.name()).getStanding()) {
        config = config.apply(requireEdits(transaction).inverse(target.name()));
      }
    }
    return config;
  }

  /** The operations that take a target back to its committed values after a transaction. */
  public static List<Operation> restore(Models models, State state, Target target, long index)
      throws Refused {
    requireSameModel(target, index + 1);
    requireSameTarget(state, target, index);
    Transaction firstImport = state.transaction(target.stored().getFirstImport());
    if (index < target.stored().getFirstImport()
        && (firstImport == null || firstImport.proposal(target.name()).getPrevious() == 0)) {
      throw Refused.precondition(
          "%s: it was imported by transaction %d, and what it held before that is not known"
              .formatted(target.name(), target.stored().getFirstImport()));
    }
    StoredModel model = state.models().require(target.spec().getModel());
    Config config = target.committed();
    PathSet unknown = PathSet.EMPTY;
    for (Transaction transaction : after(state, target, index)) {
      if (isUndoable(transaction, target.name())) {
        List<Operation> inverse = requireEdits(transaction).inverse(target.name());
        config =
            Undo.apply(
                config,
                inverse,
                lastImportKnownTo(transaction),
                (leaf, value) -> models.isDefault(model, leaf, value));
        unknown = unknown.with(Transition.unknownIn(inverse));
      }
    }
    Lookup.requireReached(state, index);
    return Transition.between(target.committed(), config, unknown);
  }

  /** Imports are not undone: Lockstep did not write their values, and must not remove them. */
  private static boolean isUndoable(Transaction transaction, String target) {
    return transaction.proposal(target).getStanding()
        && transaction.type() != TransactionType.IMPORT;
  }

  /**
   * The last import whose values the undo of a transaction may remove. A rollback or restore can
   * bring imported values back, so its undo removes them again. A change brings none back.
   */
  public static long lastImportKnownTo(Transaction transaction) {
    return transaction.type() == TransactionType.CHANGE ? 0 : transaction.index();
  }

  /** The retained transactions that a rollback or a restore undoes on a target, newest first. */
  public static List<Transaction> undoneBy(State state, Transaction undo, String target) {
    List<Transaction> undone = new ArrayList<>();
    long refersTo = undo.stored().getRefersTo();
    if (undo.type() == TransactionType.ROLLBACK) {
      Optional.ofNullable(state.transaction(refersTo)).ifPresent(undone::add);
    } else if (undo.type() == TransactionType.RESTORE) {
      Transaction earlier = state.transaction(undo.proposal(target).getPrevious());
      while (earlier != null && earlier.index() > refersTo) {
        if (isUndoable(earlier, target)) {
          undone.add(earlier);
        }
        earlier = state.transaction(earlier.proposal(target).getPrevious());
      }
    }
    return undone;
  }

  /** Refuses to go back to the time of a removed target of the same name, whose values are gone. */
  private static void requireSameTarget(State state, Target target, long index) throws Refused {
    long added = target.stored().getAddedAfter();
    if (index > added || target.stored().getTermFloor() == 0) {
      return;
    }
    for (List<Transaction> kept : List.of(state.history().values(), state.open().values())) {
      if (kept.stream()
          .takeWhile(each -> each.index() <= added)
          .anyMatch(each -> each.proposals().contains(target.name()))) {
        throw Refused.precondition(
            "%s: it was removed and added again after transaction %d, and what it held until then is not known"
                .formatted(target.name(), added));
      }
    }
  }

  /** Refuses to undo a transaction from before the target got its current model. */
  public static void requireSameModel(Target target, long index) throws Refused {
    StoredTarget stored = target.stored();
    if (index <= stored.getModelAfter() && stored.getModelAfter() != stored.getAddedAfter()) {
      throw Refused.precondition(
          "%s: its model was changed after transaction %d, so it cannot go back beyond that"
              .formatted(target.name(), stored.getModelAfter()));
    }
  }

  /** The paths that a transaction wrote on a target, and that its inverse would write. */
  public static List<Path> touched(Transaction.Edits edits, String target) {
    List<Path> paths = Footprint.of(edits.operations(target));
    paths.addAll(edits.ownershipFootprint(target));
    paths.addAll(Footprint.ofInverse(edits.inverse(target)));
    return paths;
  }

  public static boolean touches(Transaction.Edits edits, String target, PathSet paths) {
    return touched(edits, target).stream().anyMatch(paths::overlaps);
  }
}
