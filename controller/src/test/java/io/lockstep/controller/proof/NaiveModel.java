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
 * Says what a device must hold, the slow and obvious way: start from what it came with, and do what
 * each change asked for, leaving out those that aborted or were rolled back. It knows nothing of
 * inverses, windows or restores that are owed.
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
   * @param transactions in order
   * @param counts whether one that has not failed is to be counted yet
   */
  public static Flat expected(
      Flat start, String target, List<Transaction> transactions, Predicate<Transaction> counts) {
    List<Transaction> standing = new ArrayList<>();
    for (Transaction transaction : transactions) {
      if (!transaction.proposals().contains(target)
          || !(transaction.isFailed()
              ? transaction.proposal(target).getKept()
              : counts.test(transaction))) {
        continue;
      }
      if (transaction.type() == TransactionType.ROLLBACK) {
        standing.removeIf(change -> change.index() == transaction.stored().getRefersTo());
      } else if (transaction.isChange()) {
        standing.add(transaction);
      }
    }
    Flat config = start;
    for (Transaction change : standing) {
      config = config.after(asked(change, target));
    }
    return config;
  }

  private static List<Operation> asked(Transaction change, String target) {
    List<Operation> operations = new ArrayList<>();
    for (Operation operation :
        OperationReader.read(change.proposal(target).getRequestedOperations(), 0)) {
      if (operation.node() != null && change.type() == TransactionType.CHANGE) {
        Trees.forEachTip(
            operation.path(), operation.node(), (path, tip) -> dropRival(path, operations));
      }
      // A restore also asks for the values that happened to be there already.
      operations.add(
          operation.verb() == Operation.Verb.ADOPT
              ? Operation.update(operation.path(), operation.written())
              : operation);
    }
    return operations;
  }

  private static void dropRival(Path written, List<Operation> operations) {
    Name name = written.last().name();
    String rival = RIVALS.get(name.local());
    if (rival != null) {
      operations.add(
          Operation.delete(
              written.parent().child(new Name(name.module(), rival, CASES.get(rival)))));
    }
  }
}
