package io.lockstep.controller.core.intent;

import io.lockstep.model.change.Ownership;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.SortedTree;
import io.lockstep.model.tree.Trees;
import org.jspecify.annotations.Nullable;

/**
 * Edits a target's {@linkplain Ownership#priors priors}: what returns when the last owner leaves.
 * An entry or presence container among them existed before, unless it is a placeholder. Not
 * thread-safe.
 */
public final class Priors {
  private Branch tree;

  public Priors(Ownership ownership) {
    this.tree = ownership.priors();
  }

  /** The leaf, entry or presence container that a path had before the intents, or null. */
  public @Nullable Node at(Path path) {
    Node node = Trees.find(tree, path);
    return node == null || writerOf(path, node) == Ownership.PLACEHOLDER ? null : node;
  }

  /** Whether anything at or below a path is remembered. */
  boolean hasAny(Path path) {
    Node node = Trees.find(tree, path);
    return node != null && withoutPlaceholders(path, node) != null;
  }

  /** Remembers a subtree, unless an even earlier one is remembered at its path. */
  void remember(Path path, Node node) {
    if (!hasAny(path)) {
      tree = Trees.put(tree, path, node, Ownership.PLACEHOLDER);
    }
  }

  /** Remembers that an entry or presence container existed, but not what it held. */
  void rememberExistence(Path path, long writer) {
    if (at(path) == null) {
      mark(path, writer);
    }
  }

  /** Forgets a leaf's value, or that an entry existed. What lies below an entry is still known. */
  void forget(Path path) {
    if (path.holdsValue()) {
      forgetAll(path);
    } else if (at(path) != null) {
      mark(path, Ownership.PLACEHOLDER);
    }
  }

  void forgetAll(Path path) {
    tree = Trees.put(tree, path, null, 0);
  }

  /** The priors, without the placeholders that no longer lead to any. */
  Branch tree() {
    return withoutPlaceholders(Path.ROOT, tree) instanceof Branch kept ? kept : Branch.EMPTY;
  }

  /** The writer of a leaf or a presence container, or of an entry's keys. */
  public static long writerOf(Path path, Node node) {
    return !path.isRoot() && path.last().isEntry()
        ? Subtrees.writer(((Branch) node).children().require(path.last().key().names().get(0)))
        : Subtrees.writer(node);
  }

  /** An entry with only its keys, or an empty presence container. */
  static Branch empty(Path path, long writer) {
    return path.last().isEntry()
        ? Branch.entry(path.last().key(), writer)
        : new Branch(SortedTree.empty(), writer);
  }

  private void mark(Path path, long writer) {
    Node marked = Trees.merge(Trees.find(tree, path), empty(path, writer));
    tree = Trees.put(tree, path, marked, Ownership.PLACEHOLDER);
  }

  private static @Nullable Node withoutPlaceholders(Path path, Node node) {
    return Subtrees.select(
        path, node, (below, part) -> Subtrees.writer(part) != Ownership.PLACEHOLDER);
  }
}
