package io.lockstep.model.gnmi.set;

import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.input.Edits;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Puts one target's operations in a Set's order: deletes, replaces, updates. Writing an empty list
 * becomes a delete. Since deletes run first, the values that such a write would have overwritten
 * are removed from the earlier writes.
 */
public final class SetOrder {
  private final List<Operation> deletes = new ArrayList<>(0);
  private final List<Operation> replaces = new ArrayList<>(0);
  private final List<Operation> updates = new ArrayList<>(1);

  public void delete(Path path) {
    deletes.add(Operation.delete(path));
  }

  public void replace(Path path, @Nullable Node node) {
    replaces.add(Edits.replace(path, node));
  }

  /**
   * @param emptied the leaf-lists that the value listed with no members, which a node cannot hold
   */
  public void update(Path path, @Nullable Node node, List<Path> emptied) {
    emptied.forEach(leafList -> updates.add(Operation.delete(leafList)));
    updates.add(Edits.update(path, node));
  }

  public List<Operation> operations() {
    List<Operation> writes = new ArrayList<>(replaces);
    writes.addAll(updates);
    Deque<Operation> kept = new ArrayDeque<>(writes.size());
    PathSet emptied = PathSet.EMPTY;
    for (int i = writes.size() - 1; i >= 0; i--) {
      Operation write = writes.get(i);
      if (write.verb() == Verb.DELETE) {
        emptied = emptied.with(write.path());
      } else if (!emptied.covers(write.path())) {
        kept.push(
            new Operation(
                write.verb(), write.path(), without(emptied, write.path(), write.written())));
      }
    }
    List<Operation> all = new ArrayList<>(deletes);
    emptied.paths().forEach(path -> all.add(Operation.delete(path)));
    all.addAll(kept);
    return all;
  }

  private static Node without(PathSet emptied, Path path, Node node) {
    if (!emptied.overlaps(path)) {
      return node;
    }
    if (node instanceof Node.Entries list) {
      for (Key key : list.keys()) {
        list =
            list.with(
                key, (Node.Branch) without(emptied, path.entry(key), list.byKey().require(key)));
      }
      return list;
    }
    Node.Branch branch = (Node.Branch) node;
    for (Name name : branch.children().keys()) {
      Path below = path.child(name);
      Node child = branch.children().require(name);
      branch = branch.with(name, emptied.covers(below) ? null : without(emptied, below, child));
    }
    return branch;
  }
}
