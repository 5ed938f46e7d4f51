package io.lockstep.model.change;

import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Packing;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.List;

/**
 * One target's configuration at one moment.
 *
 * @param root the values, whether written by transactions or imported
 * @param cleared the subtrees that were deleted or replaced; in these, the device must hold only
 *     what {@code root} has
 * @param ownership what the intents own
 */
public record Config(Branch root, PathSet cleared, Ownership ownership) {
  public static final Config EMPTY = new Config(Branch.EMPTY, PathSet.EMPTY);

  /** A configuration in which no intent owns anything. */
  public Config(Branch root, PathSet cleared) {
    this(root, cleared, Ownership.NONE);
  }

  public Config with(Ownership other) {
    return new Config(root, cleared, other);
  }

  /** Applies operations without wildcards, one after the other. */
  public Config apply(List<Operation> operations) {
    Config config = this;
    for (Operation operation : operations) {
      config = config.apply(operation);
    }
    return config;
  }

  /**
   * An equal configuration that takes less memory.
   *
   * @param earlier a packed configuration that this one was derived from, or {@link #EMPTY}
   */
  public Config packed(Config earlier) {
    return new Config(Packing.pack(earlier.root, root), cleared, ownership);
  }

  private Config apply(Operation operation) {
    Path path = operation.path();
    return switch (operation.verb()) {
      case DELETE -> with(Trees.put(root, path, null, 0), cleared.with(path));
      case FORGET -> with(Trees.put(root, path, null, 0), cleared);
      case MOVE -> with(movedLast(path), cleared);
      case CLAIM -> with(root, cleared.with(path));
      case RELEASE -> with(root, cleared.without(path));
      case REPLACE ->
          with(
              put(root, path, operation.written()),
              path.holdsValue() ? cleared : cleared.with(path));
      case UPDATE, ADOPT -> with(merged(root, operation), cleared);
      case DISOWN -> with(new Ownership(Trees.put(ownership.tree(), path, null, 0)));
      case OWN -> with(new Ownership(merged(ownership.tree(), operation)));
    };
  }

  private Branch movedLast(Path entry) {
    Path list = entry.entry(Key.NONE);
    Key key = entry.last().key();
    return Trees.find(root, list) instanceof Node.Entries entries
        ? Trees.put(root, list, entries.with(key, null).with(key, entries.entry(key)), 0)
        : root;
  }

  private Config with(Branch newRoot, PathSet newCleared) {
    return new Config(newRoot, newCleared, ownership);
  }

  private static Branch merged(Branch tree, Operation operation) {
    Path path = operation.path();
    return put(tree, path, Trees.merge(Trees.find(tree, path), operation.written()));
  }

  private static Branch put(Branch tree, Path path, Node node) {
    return Trees.put(tree, path, node, writerOf(node));
  }

  /** Returns the writer for the missing ancestors that writing this node has to create. */
  private static long writerOf(Node node) {
    if (node instanceof Node.Leaf leaf) {
      return leaf.writer();
    }
    List<? extends Node> below =
        node instanceof Branch branch
            ? branch.children().values()
            : ((Node.Entries) node).byKey().values();
    long own = node instanceof Branch branch ? branch.writer() : 0;
    return own != 0 || below.isEmpty() ? own : writerOf(below.get(0));
  }
}
