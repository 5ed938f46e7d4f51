package io.lockstep.model.change;

import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.SortedTree;
import io.lockstep.model.tree.Trees;
import java.util.function.BiPredicate;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Extracts parts of a tree. Each list entry in a part keeps its keys. */
public final class Subtrees {
  private Subtrees() {}

  /** Whether a node can exist while it is empty: a list entry or a presence container. */
  public static boolean standsAlone(Path path) {
    return !path.isRoot() && (path.last().isEntry() || Trees.isPresence(path));
  }

  public static boolean isOrderedEntry(Path path) {
    return !path.isRoot()
        && path.last().isEntry()
        && path.last().name().kind() == Name.Kind.ORDERED_LIST;
  }

  /** The writer of a leaf or a presence container; 0 for any other node. */
  public static long writer(Node node) {
    return node instanceof Leaf leaf
        ? leaf.writer()
        : node instanceof Branch branch ? branch.writer() : 0;
  }

  /** The part of a subtree that transactions wrote, or null if all of it was imported. */
  public static @Nullable Node written(Path path, Node node) {
    return select(path, node, (below, part) -> writer(part) >= 0);
  }

  /**
   * Filters a subtree to the leaves and presence containers that pass a test. Returns null if none
   * passes. An entry stays, with all its keys, if anything in it passes, even just a key.
   */
  public static @Nullable Node select(Path path, Node node, BiPredicate<Path, Node> test) {
    if (node instanceof Leaf) {
      return test.test(path, node) ? node : null;
    }
    if (node instanceof Entries list) {
      Entries kept = list;
      for (Key key : list.keys()) {
        kept = kept.with(key, (Branch) select(path.entry(key), list.byKey().require(key), test));
      }
      return kept.byKey().isEmpty() ? null : kept;
    }
    Branch branch = (Branch) node;
    Branch kept = branch;
    for (Name name : branch.children().keys()) {
      kept = kept.with(name, select(path.child(name), branch.children().require(name), test));
    }
    if (kept.children().isEmpty() && !(Trees.isPresence(path) && test.test(path, node))) {
      return null;
    }
    return standsAlone(path) ? (Branch) Trees.merge(shell(path, branch), kept) : kept;
  }

  /**
   * Returns an entry with only its keys and their OpenConfig copies, or an empty presence
   * container.
   */
  public static Branch shell(Path path, Branch whole) {
    Branch shell = new Branch(SortedTree.empty(), whole.writer());
    for (Name key : path.last().key().names()) {
      Path copy = Path.ROOT.child(new Name(key.module(), "config", Name.Kind.CONTAINER)).child(key);
      shell = Trees.put(shell.with(key, whole.child(key)), copy, Trees.find(whole, copy), 0);
    }
    return shell;
  }

  /**
   * Extracts some subtrees, with the {@link #shell} of each entry and presence container above
   * them.
   */
  public static Branch along(Branch root, PathSet paths) {
    Branch part = Branch.EMPTY;
    for (Path path : paths.paths()) {
      for (int length = 1; length < path.steps().size(); length++) {
        Path above = path.prefix(length);
        if (standsAlone(above)
            && Trees.find(part, above) == null
            && Trees.find(root, above) instanceof Branch whole) {
          part = Trees.put(part, above, shell(above, whole), 0);
        }
      }
      Node node = Trees.find(root, path);
      part = node == null ? part : Trees.put(part, path, node, 0);
    }
    return part;
  }

  /**
   * Cuts a path off at the first user-ordered list on it, or returns it as it is if it has none.
   */
  public static Path widenedToOrderedList(Path path) {
    for (int length = 1; length <= path.steps().size(); length++) {
      if (path.steps().get(length - 1).name().kind() == Name.Kind.ORDERED_LIST) {
        return path.prefix(length).entry(Key.NONE);
      }
    }
    return path;
  }

  /** The child of a branch, or the entry of a list, that a path ends in. */
  public static @Nullable Node child(@Nullable Node parent, Path below) {
    return parent instanceof Entries list
        ? list.entry(below.last().key())
        : parent instanceof Branch branch ? branch.child(below.last().name()) : null;
  }

  /** Replaces the writer of each leaf and presence container below a node, and of the node. */
  public static Node withWriters(Node node, LongUnaryOperator change) {
    if (node instanceof Leaf leaf) {
      return new Leaf(leaf.value(), change.applyAsLong(leaf.writer()));
    }
    if (node instanceof Entries list) {
      return new Entries(
          list.byKey().map(entry -> (Branch) withWriters(entry, change)), list.order());
    }
    Branch branch = (Branch) node;
    return new Branch(
        branch.children().map(child -> withWriters(child, change)),
        branch.writer() == 0 ? 0 : change.applyAsLong(branch.writer()));
  }
}
