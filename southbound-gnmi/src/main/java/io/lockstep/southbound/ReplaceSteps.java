package io.lockstep.southbound;

import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;

/**
 * Rewrites each replace that cannot be sent to a device in one piece, using what the device is
 * known to hold. It becomes deletes of only the nodes that go, and writes of the children. So
 * nothing that stays is ever deleted, except entries of a user-ordered list that must move. A
 * delete of a whole list or of the root, which devices refuse or ignore, is rewritten in the same
 * way.
 */
final class ReplaceSteps {
  private record Child(Operation write, int bytes) {}

  private final Predicate<Operation> goesAsOne;
  private final ToIntFunction<Operation> bytes;
  private final List<Operation> steps = new ArrayList<>();

  private ReplaceSteps(Predicate<Operation> goesAsOne, ToIntFunction<Operation> bytes) {
    this.goesAsOne = goesAsOne;
    this.bytes = bytes;
  }

  /**
   * @param operations {@link DisjointWrites}
   * @return the writes in the order to send them, with the new deletes among them
   */
  static List<Operation> of(
      List<Operation> operations,
      Branch held,
      Predicate<Operation> goesAsOne,
      ToIntFunction<Operation> bytes) {
    ReplaceSteps result = new ReplaceSteps(goesAsOne, bytes);
    Branch left = held;
    for (Operation operation : operations) {
      if (operation.verb() == Verb.DELETE) {
        result.delete(operation, left);
        for (Path path : Trees.match(left, operation.path())) {
          left = Trees.put(left, path, null, 0);
        }
      } else {
        result.add(operation, left);
      }
    }
    return result.steps;
  }

  private void delete(Operation delete, Branch held) {
    Path path = delete.path();
    if (path.isRoot() && !goesAsOne.test(delete)) {
      held.children()
          .keys()
          .forEach(name -> remove(path.child(name), held.children().require(name)));
    } else if (path.isRoot() || !path.last().name().isList() || path.last().isEntry()) {
      steps.add(delete);
    } else {
      Trees.match(held, path)
          .forEach(list -> remove(list, Objects.requireNonNull(Trees.find(held, list))));
    }
  }

  private void add(Operation operation, Branch held) {
    Path path = operation.path();
    Node before = operation.verb() == Verb.REPLACE ? Trees.find(held, path) : null;
    Node after = operation.node();
    if (before instanceof Entries old && after instanceof Entries list) {
      list(path, old, list, held);
    } else if (after instanceof Entries) {
      // There are no entries to replace.
      steps.add(Operation.update(path, after));
    } else if (before instanceof Branch old
        && after instanceof Branch branch
        && (path.isRoot() || !OperationEncoder.isEmptyNode(path, branch))
        && !goesAsOne.test(operation)) {
      branch(path, old, branch, held);
    } else {
      steps.add(operation);
    }
  }

  /** The small children go first, for the reasons that {@link SetEncoder} gives. */
  private void branch(Path path, Branch old, Branch branch, Branch held) {
    old.children().keys().stream()
        .filter(name -> branch.child(name) == null)
        .forEach(name -> remove(path.child(name), old.children().require(name)));
    List<Child> children = new ArrayList<>();
    Trees.forEachChild(
        path,
        branch,
        (below, node) -> {
          if (!below.isKeyLeaf()) {
            boolean isNew = old.child(below.last().name()) == null;
            Operation write = new Operation(isNew ? Verb.UPDATE : Verb.REPLACE, below, node);
            children.add(new Child(write, bytes.applyAsInt(write)));
          }
        });
    children.sort(Comparator.comparingInt(Child::bytes));
    children.forEach(child -> add(child.write(), held));
    if (children.isEmpty()) {
      steps.add(Operation.update(path, branch));
    }
  }

  /** Deletes a list entry by entry, since not all devices accept a list path without keys. */
  private void remove(Path path, Node node) {
    if (node instanceof Entries list) {
      list.keys().forEach(key -> steps.add(Operation.delete(path.entry(key))));
    } else {
      steps.add(Operation.delete(path));
    }
  }

  /** gNMI can only append, so all entries from the first misplaced entry on are written again. */
  private void list(Path path, Entries old, Entries list, Branch held) {
    List<Key> keys = list.keys();
    int inPlace = 0;
    for (Key key : old.keys()) {
      if (list.entry(key) == null) {
        steps.add(Operation.delete(path.entry(key)));
      } else if (inPlace < keys.size() && key.compareTo(keys.get(inPlace)) == 0) {
        inPlace++;
      }
    }
    for (int i = 0; i < keys.size(); i++) {
      Path entry = path.entry(keys.get(i));
      Branch node = list.byKey().require(keys.get(i));
      boolean exists = old.entry(keys.get(i)) != null;
      if (exists && (list.order() == null || i < inPlace)) {
        add(Operation.replace(entry, node), held);
        continue;
      }
      if (exists) {
        steps.add(Operation.delete(entry));
      }
      steps.add(Operation.update(entry, node));
    }
  }
}
