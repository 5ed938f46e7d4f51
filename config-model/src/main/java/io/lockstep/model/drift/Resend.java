package io.lockstep.model.drift;

import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/** Builds the operations that resend deleted and replaced subtrees which a device does not show. */
final class Resend {
  private Resend() {}

  /** Each subtree as a replace, or as a delete if the configuration has nothing in it. */
  static List<Operation> of(Branch root, PathSet subtrees) {
    List<Operation> operations = new ArrayList<>();
    Set<Path> lists = new TreeSet<>();
    for (Path path : subtrees.paths()) {
      Node node = Trees.find(root, path);
      if (node == null) {
        operations.add(Operation.delete(path));
      } else if (Subtrees.isOrderedEntry(path)) {
        lists.add(path.entry(Key.NONE));
      } else {
        operations.add(
            node instanceof Leaf ? Operation.update(path, node) : Operation.replace(path, node));
      }
    }
    for (Path list : lists) {
      orderedEntries(
          list, (Entries) Objects.requireNonNull(Trees.find(root, list)), subtrees, operations);
    }
    return operations;
  }

  /**
   * A replace does not move an entry. Entries at the end of the list are deleted and appended
   * instead, which also puts them in order without moving any other entry.
   */
  private static void orderedEntries(
      Path list, Entries entries, PathSet subtrees, List<Operation> operations) {
    List<Key> keys = entries.keys();
    int tail = keys.size();
    while (tail > 0 && keys.size() > 1 && subtrees.covers(list.entry(keys.get(tail - 1)))) {
      tail--;
    }
    for (int place = 0; place < keys.size(); place++) {
      Path path = list.entry(keys.get(place));
      Branch entry = entries.byKey().require(keys.get(place));
      if (place >= tail) {
        operations.add(Operation.delete(path));
        operations.add(Operation.update(path, entry));
      } else if (subtrees.covers(path)) {
        operations.add(Operation.replace(path, entry));
      }
    }
  }

  /**
   * Returns a Set to send first. A device runs replaces before updates, so a device that has lost a
   * user-ordered list would create its entries in the wrong order. The earlier Set creates them in
   * the right order.
   */
  static List<Operation> earlierSet(Branch root, List<Operation> operations) {
    PathSet lists = PathSet.EMPTY;
    for (Operation operation : operations) {
      Path path = operation.path();
      for (int length = 1;
          operation.verb() == Verb.REPLACE && length <= path.steps().size();
          length++) {
        Path list = path.prefix(length).entry(Key.NONE);
        if (Subtrees.isOrderedEntry(path.prefix(length))
            && Trees.find(root, list) instanceof Entries entries
            && entries.byKey().size() > 1) {
          lists = lists.with(list);
        }
      }
    }
    List<Operation> earlierSet = new ArrayList<>();
    for (Path list : lists.paths()) {
      Node written = Subtrees.written(list, Objects.requireNonNull(Trees.find(root, list)));
      if (written != null) {
        earlierSet.add(Operation.update(list, written));
      }
    }
    return earlierSet;
  }
}
