package io.lockstep.controller.core;

import io.lockstep.api.log.Result;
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
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;

/** Reads a target's past, by following its proposals back from the latest. */
public final class History {
  public static final String TOO_OLD =
      "older than the history that is kept (--history, or an eighth of the heap)";

  private History() {}

  /** Gives the transaction back if it still has its operations and inverses. */
  public static Transaction untrimmed(Transaction transaction) throws Refused {
    if (transaction.isTrimmed()) {
      throw new Refused(Result.Refusal.OUT_OF_RANGE, whyTrimmed(transaction));
    }
    return transaction;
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

  /** The committed values after a transaction, as if those that have aborted had never been. */
  public static Config at(State state, Target target, long index) throws Refused {
    Lookup.requireReached(state, index);
    Config config = target.committed();
    for (Transaction transaction : after(state, target, index)) {
      if (transaction.proposal(target.name()).getStanding()) {
        config = config.apply(untrimmed(transaction).inverse(target.name()));
      }
    }
    return config;
  }

  /** The operations that take a target back to its committed values after a transaction. */
  public static List<Operation> restore(State state, Target target, long index) throws Refused {
    requireSameModel(target, index + 1);
    if (index < target.stored().getFirstImport()) {
      throw Refused.precondition(
          "%s: it was imported by transaction %d, and what it held before that is not known"
              .formatted(target.name(), target.stored().getFirstImport()));
    }
    Config config = target.committed();
    for (Transaction transaction : after(state, target, index)) {
      // What a later import found was never ours to remove.
      if (transaction.proposal(target.name()).getStanding()
          && transaction.type() != TransactionType.IMPORT) {
        config = config.apply(untrimmed(transaction).inverse(target.name()));
      }
    }
    Lookup.requireReached(state, index);
    return Transition.between(target.committed(), config, target.wasRead());
  }

  /** Refuses to undo a transaction that the target took before it got its present model. */
  static void requireSameModel(Target target, long index) throws Refused {
    StoredTarget stored = target.stored();
    if (index <= stored.getModelAfter() && stored.getModelAfter() != stored.getAddedAfter()) {
      throw Refused.precondition(
          "%s: its model was changed after transaction %d, so it cannot go back beyond that"
              .formatted(target.name(), stored.getModelAfter()));
    }
  }

  /** What a transaction wrote on a target, and what its inverse would. */
  public static List<Path> touched(Transaction transaction, String target) {
    List<Path> paths = Footprint.of(transaction.operations(target));
    paths.addAll(Footprint.ofInverse(transaction.inverse(target)));
    return paths;
  }

  static boolean touches(Transaction transaction, String target, PathSet paths) {
    return touched(transaction, target).stream().anyMatch(paths::overlaps);
  }
}
