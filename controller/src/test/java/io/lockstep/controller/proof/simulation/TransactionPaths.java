package io.lockstep.controller.proof.simulation;

import io.lockstep.controller.proof.FlatConfig;
import io.lockstep.model.change.Operation;
import io.lockstep.model.tree.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Which facts of a device a transaction names. A fact is a leaf, an entry or a presence container.
 */
record TransactionPaths(List<Operation> operations, Set<Path> written) {
  static TransactionPaths of(List<Operation> operations) {
    Set<Path> written = new TreeSet<>();
    operations.forEach(
        each -> written.addAll(FlatConfig.EMPTY.after(List.of(each)).facts().keySet()));
    return new TransactionPaths(operations, written);
  }

  /** Whether the transaction decides the fact's value. */
  boolean decides(Path fact) {
    return written.contains(fact)
        || operations.stream()
            .anyMatch(each -> each.verb() != Operation.Verb.UPDATE && each.path().covers(fact));
  }

  /**
   * Whether the transaction decides the fact or something below it. Its undo may have to create
   * such parent entries.
   */
  boolean touches(Path fact) {
    return decides(fact) || operations.stream().anyMatch(each -> fact.covers(each.path()));
  }
}
