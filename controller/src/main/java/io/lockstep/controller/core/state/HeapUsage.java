package io.lockstep.controller.core.state;

import io.lockstep.model.tree.SortedTree;
import org.jspecify.annotations.Nullable;

/**
 * What the transactions take of the heap, in bytes.
 *
 * @param open the unfinished ones
 * @param history the finished ones, without their {@linkplain Transaction#bulk bulk}
 * @param bulk that bulk
 * @param bulky the finished ones that have any
 */
public record HeapUsage(long open, long history, long bulk, SortedTree<Long, Transaction> bulky) {
  static final HeapUsage NONE = new HeapUsage(0, 0, 0, SortedTree.empty());

  HeapUsage plus(Transaction transaction) {
    return changed(transaction, 1);
  }

  HeapUsage minus(@Nullable Transaction transaction) {
    return transaction == null ? this : changed(transaction, -1);
  }

  private HeapUsage changed(Transaction transaction, int sign) {
    if (!transaction.isFinished()) {
      return new HeapUsage(open + sign * transaction.bytes(), history, bulk, bulky);
    }
    long large = transaction.bulk();
    SortedTree<Long, Transaction> listed = bulky;
    if (large > 0) {
      long index = transaction.index();
      listed = sign > 0 ? bulky.put(index, transaction) : bulky.remove(index);
    }
    return new HeapUsage(
        open, history + sign * (transaction.bytes() - large), bulk + sign * large, listed);
  }
}
