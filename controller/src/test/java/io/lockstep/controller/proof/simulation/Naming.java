package io.lockstep.controller.proof.simulation;

import io.lockstep.controller.proof.Flat;
import io.lockstep.model.change.Operation;
import io.lockstep.model.tree.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Which facts of a device a transaction names. A fact is a leaf, an entry or a presence container.
 */
record Naming(List<Operation> operations, Set<Path> written) {
  static Naming of(List<Operation> operations) {
    Set<Path> written = new TreeSet<>();
    operations.forEach(each -> written.addAll(Flat.EMPTY.after(List.of(each)).facts().keySet()));
    return new Naming(operations, written);
  }

  /** Whether it says what the fact is to be. */
  boolean decides(Path fact) {
    return written.contains(fact)
        || operations.stream()
            .anyMatch(each -> each.verb() != Operation.Verb.UPDATE && each.path().covers(fact));
  }

  /** Also true of the entries on the way to what it decides, which its undo may have to make. */
  boolean touches(Path fact) {
    return decides(fact) || operations.stream().anyMatch(each -> fact.covers(each.path()));
  }
}
