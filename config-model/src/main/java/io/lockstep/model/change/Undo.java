package io.lockstep.model.change;

import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiPredicate;

/**
 * Applies an inverse to a configuration that has changed since the inverse was computed. Values
 * that were imported in the meantime do not belong to the undone transaction, so they stay, with
 * the entries that hold them. The undo's deletes are not added to {@link Config#cleared}.
 */
public final class Undo {
  private final Config start;
  private final long since;
  private final BiPredicate<Path, Value> isDefault;
  private Branch root;

  private Undo(Config start, long since, BiPredicate<Path, Value> isDefault) {
    this.start = start;
    this.since = since;
    this.isDefault = isDefault;
    this.root = start.root();
  }

  /**
   * @param since the last transaction whose imported values the inverse knows of
   * @param isDefault whether a value is its leaf's default; devices report defaults by themselves,
   *     so a default is no reason to keep an entry
   */
  public static Config apply(
      Config start, List<Operation> inverse, long since, BiPredicate<Path, Value> isDefault) {
    Undo undo = new Undo(start, since, isDefault);
    Set<Path> rewritten = new TreeSet<>();
    inverse.stream()
        .filter(each -> each.verb() == Verb.UPDATE)
        .forEach(each -> rewritten.add(each.path()));
    PathSet cleared = start.cleared();
    Config owned = start;
    for (Operation operation : inverse) {
      Path path = operation.path();
      switch (operation.verb()) {
        case DELETE -> undo.delete(path, rewritten.contains(path));
        case FORGET -> undo.forget(path);
        case UPDATE, ADOPT -> undo.write(operation);
        case RELEASE -> cleared = cleared.without(path);
        case CLAIM -> cleared = cleared.with(path);
        case DISOWN, OWN -> owned = owned.apply(List.of(operation));
        case REPLACE, MOVE -> throw new IllegalArgumentException("no inverse holds " + operation);
      }
    }
    return new Config(undo.root, cleared, owned.ownership());
  }

  private void delete(Path path, boolean moves) {
    Node held = Trees.find(root, path);
    Node kept = null;
    if (held != null && !moves && Subtrees.select(path, held, this::keepsItsEntry) != null) {
      kept = Subtrees.select(path, held, (below, node) -> isImportedSince(node));
    }
    root = Trees.put(root, path, kept == null ? null : asImported(kept), 0);
  }

  /** Drops an entry that may have existed before the change, but only once the entry is empty. */
  private void forget(Path path) {
    Path owner = Subtrees.standsAlone(path) ? path : Trees.enclosing(path);
    if (!(Trees.find(root, owner) instanceof Branch held) || owner.isRoot()) {
      return;
    }
    Branch shell = Subtrees.shell(owner, held);
    if (held.equals(shell)) {
      root = Trees.put(root, path, null, 0);
    } else if (owner.equals(path)) {
      root = Trees.put(root, path, Trees.merge(held, asImported(shell)), 0);
    }
  }

  private void write(Operation operation) {
    Path path = operation.path();
    Node node = operation.written();
    Node moved =
        Subtrees.isOrderedEntry(path) && Trees.find(root, path) == null
            ? Trees.find(start.root(), path)
            : null;
    if (moved != null) {
      node = withCurrentImports(path, node, moved);
    }
    root = new Config(root, PathSet.EMPTY).apply(List.of(Operation.update(path, node))).root();
  }

  /**
   * An entry that only moves keeps its current imported values. An imported value in the inverse's
   * copy is restored only where a transaction overwrote or deleted it.
   */
  private Node withCurrentImports(Path entry, Node copy, Node now) {
    Node undone =
        Subtrees.select(
            entry,
            copy,
            (path, node) -> {
              Node current = Trees.find(start.root(), path);
              return Subtrees.writer(node) >= 0
                  || Footprint.identifies(path)
                  || (current == null ? start.cleared().covers(path) : !isImportedSince(current));
            });
    Node imported = Subtrees.select(entry, now, (path, node) -> isImportedSince(node));
    return imported == null
        ? Objects.requireNonNull(undone)
        : Trees.merge(imported, Objects.requireNonNull(undone));
  }

  private boolean keepsItsEntry(Path path, Node node) {
    return isImportedSince(node)
        && !(node instanceof Leaf leaf && isDefault.test(path, leaf.value()));
  }

  private boolean isImportedSince(Node node) {
    return Subtrees.writer(node) < -since;
  }

  /**
   * Marks a subtree as imported. An entry that stays only because it holds other values no longer
   * belongs to the transaction that created it.
   */
  private static Node asImported(Node node) {
    return Subtrees.withWriters(node, writer -> -Math.abs(writer));
  }
}
