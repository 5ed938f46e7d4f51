package io.lockstep.southbound;

import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Rewrites operations so that no value is written twice. A dialect turns some writes into a delete
 * and updates, and a device runs all deletes first. That is correct only if no write builds on
 * another.
 */
final class DisjointWrites {
  private DisjointWrites() {}

  /**
   * Returns deletes, replaces and updates with the same effect on any device as the given
   * operations.
   */
  static List<Operation> of(List<Operation> all) {
    List<Operation> given = all.stream().filter(Operation::reachesDevice).toList();
    List<Operation> result = new ArrayList<>(only(Verb.DELETE, given));
    if (given.size() - result.size() <= 1) {
      return given;
    }
    Branch written = Branch.EMPTY;
    for (Operation write : given) {
      if (write.verb() != Verb.DELETE) {
        Node under = write.verb() == Verb.UPDATE ? Trees.find(written, write.path()) : null;
        written = Trees.put(written, write.path(), Trees.merge(under, write.written()), 0);
      }
    }
    List<Path> replaced = outermost(only(Verb.REPLACE, given));
    Branch rest = written;
    for (Path path : replaced) {
      result.add(Operation.replace(path, nodeAt(written, path)));
      rest = Trees.put(rest, path, null, 0);
    }
    PathSet absorbed = PathSet.of(replaced);
    for (Path path : outermost(only(Verb.UPDATE, given))) {
      if (!absorbed.covers(path)) {
        result.add(Operation.update(path, nodeAt(rest, path)));
      }
    }
    return result;
  }

  private static List<Operation> only(Verb verb, List<Operation> operations) {
    return operations.stream().filter(operation -> operation.verb() == verb).toList();
  }

  /**
   * Returns the outermost paths in the order of first use, since that is the order of new entries.
   */
  private static List<Path> outermost(List<Operation> operations) {
    PathSet roots = PathSet.of(operations.stream().map(Operation::path).toList());
    Set<Path> seen = new TreeSet<>();
    List<Path> paths = new ArrayList<>();
    for (Operation operation : operations) {
      Path path = operation.path();
      Path root =
          roots.tree().contains(path) ? path : roots.paths().get(roots.tree().rank(path) - 1);
      if (seen.add(root)) {
        paths.add(root);
      }
    }
    return paths;
  }

  /**
   * A tree holds no empty list or non-presence container, but a write can, so recreate that node.
   */
  private static Node nodeAt(Branch root, Path path) {
    Node node = Trees.find(root, path);
    if (node != null) {
      return node;
    }
    return path.last().name().isList() ? Entries.empty(path.last().name()) : Branch.EMPTY;
  }
}
