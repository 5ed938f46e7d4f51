package io.lockstep.controller.core.state;

import io.lockstep.model.tree.SortedTree;
import org.jspecify.annotations.Nullable;

/**
 * The estimated heap usage of the transactions and the configurations, in bytes.
 *
 * @param open the usage of unfinished transactions
 * @param history the usage of finished transactions, not counting their {@linkplain
 *     Transaction#bulk large operations}
 * @param bulk the usage of the large operations of finished transactions
 * @param bulky the finished transactions that have large operations, by index
 */
public record HeapUsage(
    long open,
    long history,
    long bulk,
    SortedTree<Long, Transaction> bulky,
    ConfigurationSize configuration) {
  static final HeapUsage NONE = new HeapUsage(0, 0, 0, SortedTree.empty(), ConfigurationSize.NONE);

  /** The usage after a target is added, changed or removed. */
  HeapUsage replacing(@Nullable Target was, @Nullable Target is) {
    return new HeapUsage(open, history, bulk, bulky, configuration.changed(was, is));
  }

  HeapUsage plus(Transaction transaction) {
    return changed(transaction, 1);
  }

  HeapUsage minus(@Nullable Transaction transaction) {
    return transaction == null ? this : changed(transaction, -1);
  }

  private HeapUsage changed(Transaction transaction, int sign) {
    if (!transaction.isFinished()) {
      return new HeapUsage(open + sign * transaction.bytes(), history, bulk, bulky, configuration);
    }
    long large = transaction.bulk();
    SortedTree<Long, Transaction> listed = bulky;
    if (large > 0) {
      long index = transaction.index();
      listed = sign > 0 ? bulky.put(index, transaction) : bulky.remove(index);
    }
    return new HeapUsage(
        open,
        history + sign * (transaction.bytes() - large),
        bulk + sign * large,
        listed,
        configuration);
  }
}
