package io.lockstep.controller.proof;

import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * A reference model of what a device must hold: it applies each change as requested, and skips the
 * changes that were aborted or undone. It shares none of the core's inverses, windows, readings or
 * owed restores.
 */
public final class NaiveModel {
  /** The leaves of the lab model that are cases of one choice. */
  private static final Map<String, Name.Kind> CASES =
      Map.of(
          "access", Name.Kind.LEAF,
          "trunk", Name.Kind.LEAF_LIST,
          "accept", Name.Kind.LEAF,
          "reject", Name.Kind.LEAF);

  private static final Map<String, String> RIVALS =
      Map.of("access", "trunk", "trunk", "access", "accept", "reject", "reject", "accept");

  private NaiveModel() {}

  /**
   * The changes that count, in order.
   *
   * @param transactions those on the target, in order
   * @param counts whether one that has not failed is to be counted yet
   */
  public static List<Transaction> standing(
      String target, List<Transaction> transactions, Predicate<Transaction> counts) {
    return standing(
        transactions.stream()
            .filter(one -> one.proposals().contains(target))
            .filter(one -> one.isFailed() ? one.proposal(target).getKept() : counts.test(one))
            .toList());
  }

  private static List<Transaction> standing(List<Transaction> done) {
    List<Transaction> standing = new ArrayList<>();
    for (Transaction transaction : done) {
      long refersTo = transaction.stored().getRefersTo();
      if (transaction.type() == TransactionType.ROLLBACK) {
        standing.removeIf(change -> change.index() == refersTo);
      } else if (transaction.type() == TransactionType.CHANGE) {
        standing.add(transaction);
      } else if (transaction.type() == TransactionType.RESTORE
          && done.stream().noneMatch(later -> isRollbackOf(transaction, later))) {
        standing = standing(done.stream().filter(one -> one.index() <= refersTo).toList());
      }
    }
    return standing;
  }

  private static boolean isRollbackOf(Transaction change, Transaction other) {
    return other.type() == TransactionType.ROLLBACK
        && other.stored().getRefersTo() == change.index();
  }

  /** What a device that came with {@code start}, and that nobody else edits, must hold. */
  public static FlatConfig expected(FlatConfig start, String target, List<Transaction> standing) {
    FlatConfig config = start;
    for (Transaction change : standing) {
      config = config.after(asked(change, target));
    }
    return config;
  }

  /** The operations that a transaction's client requested. */
  public static List<Operation> asked(Transaction transaction, String target) {
    return withChoices(
        OperationReader.read(transaction.proposal(target).getRequestedOperations(), 0));
  }

  /** Adds a delete for the other case of each choice that the operations write. */
  public static List<Operation> withChoices(List<Operation> written) {
    List<Operation> operations = new ArrayList<>();
    for (Operation operation : written) {
      if (operation.node() != null && operation.reachesDevice()) {
        Trees.forEachTip(
            operation.path(), operation.node(), (path, tip) -> dropRival(path, operations));
      }
      operations.add(operation);
    }
    return operations;
  }

  public static void dropRival(Path written, List<Operation> operations) {
    Name name = written.last().name();
    String rival = RIVALS.get(name.local());
    if (rival != null) {
      operations.add(
          Operation.delete(
              written.parent().child(new Name(name.module(), rival, CASES.get(rival)))));
    }
  }
}
