package io.lockstep.southbound;

import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.Update;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.gnmi.WireValues;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.List;

/**
 * Encodes one of a Set's {@link DisjointWrites} in the form that a dialect requires. Not
 * thread-safe.
 */
final class OperationEncoder {
  private final Dialect dialect;
  private final PathSet deleted;

  /**
   * The verb for the leaves of a replace that is sent leaf by leaf. A device runs replaces before
   * updates, so if one replace must stay a replace, all do. Otherwise new entries of a user-ordered
   * list could arrive in the wrong order.
   */
  private final Verb replacedLeaves;

  private SetRequest.Builder set = SetRequest.newBuilder();

  OperationEncoder(Dialect dialect, PathSet deleted, List<Operation> operations) {
    this.dialect = dialect;
    this.deleted = deleted;
    boolean keepsPlace =
        operations.stream()
            .anyMatch(op -> op.verb() == Verb.REPLACE && Subtrees.isOrderedEntry(op.path()));
    replacedLeaves = keepsPlace ? Verb.REPLACE : Verb.UPDATE;
  }

  SetRequest encode(Operation operation) {
    set = SetRequest.newBuilder();
    Path path = operation.path();
    if (operation.verb() == Verb.DELETE) {
      delete(path);
    } else if (operation.verb() == Verb.REPLACE) {
      replace(path, operation.written());
    } else {
      update(path, operation.written());
    }
    return set.build();
  }

  private void replace(Path path, Node node) {
    if (isEmptyNode(path, node)) {
      delete(path);
      makeAncestors(path);
    } else if (!dialect.values().leafByLeaf()) {
      if (node instanceof Entries) {
        delete(path);
      }
      subtrees(Verb.REPLACE, path, node);
    } else if (Subtrees.isOrderedEntry(path)) {
      // A delete would send the entry to the end of its list.
      write(Verb.REPLACE, path, Branch.entry(path.last().key(), 0));
      leaves(Verb.REPLACE, path, node);
    } else {
      if (!path.holdsValue() || path.last().name().isLeafList()) {
        delete(path);
      }
      leaves(replacedLeaves, path, node);
    }
  }

  private void update(Path path, Node node) {
    if (isEmptyNode(path, node)) {
      makeAncestors(path);
      return;
    }
    if (!deleted.covers(path)) {
      clearLeafLists(path, node);
    }
    if (dialect.values().leafByLeaf()) {
      leaves(Verb.UPDATE, path, node);
    } else if (path.isRoot()) {
      Trees.forEachChild(path, node, (below, child) -> subtrees(Verb.UPDATE, below, child));
    } else {
      subtrees(Verb.UPDATE, path, node);
    }
  }

  /** Some devices append to a leaf-list on update. */
  private void clearLeafLists(Path path, Node node) {
    if (!(node instanceof Leaf)) {
      Trees.forEachChild(path, node, this::clearLeafLists);
    } else if (path.last().name().isLeafList() && !deleted.covers(path)) {
      delete(path);
    }
  }

  /** Devices do not agree on how to encode a whole list, so each entry is sent separately. */
  private void subtrees(Verb verb, Path path, Node node) {
    if (node instanceof Entries) {
      Trees.forEachChild(path, node, (below, entry) -> write(verb, below, entry));
    } else {
      write(verb, path, node);
    }
  }

  private void leaves(Verb verb, Path path, Node node) {
    if (node instanceof Leaf) {
      write(verb, path, node);
    } else if (isBare(path, node)) {
      bare(verb, path, node);
    } else {
      Trees.forEachChild(
          path,
          node,
          (below, child) -> {
            if (!below.isKeyLeaf()) {
              leaves(verb, below, child);
            }
          });
    }
  }

  /**
   * Writes an entry that has only its keys, or an empty presence container. Neither has a scalar
   * form.
   */
  private void bare(Verb verb, Path path, Node node) {
    if (dialect.values() == Dialect.Values.SCALAR && path.last().isEntry()) {
      Trees.forEachChild(path, node, (below, key) -> write(verb, below, key));
    } else {
      write(verb, path, node);
    }
  }

  /** Writing an empty node still creates the entries and presence containers on its path. */
  private void makeAncestors(Path path) {
    for (Path above = path; !above.isRoot(); above = above.parent()) {
      if (above.last().isEntry() || Trees.isPresence(above)) {
        bare(Verb.UPDATE, above, Branch.entry(above.last().key(), 0));
        return;
      }
    }
  }

  private void delete(Path path) {
    set.addDelete(DevicePaths.of(dialect, path));
  }

  private void write(Verb verb, Path path, Node node) {
    Update update =
        Update.newBuilder()
            .setPath(DevicePaths.of(dialect, path))
            .setVal(value(path, node))
            .build();
    if (verb == Verb.REPLACE) {
      set.addReplace(update);
    } else {
      set.addUpdate(update);
    }
  }

  private TypedValue value(Path path, Node node) {
    if (dialect.values() == Dialect.Values.SCALAR && node instanceof Leaf leaf) {
      return WireValues.scalar(leaf.value(), dialect.modulePrefixes());
    }
    return switch (dialect.values()) {
      case JSON -> WireValues.of(path, node, Encoding.JSON);
      case JSON_IETF_WRAPPED -> WireValues.wrapped(path, node);
      case JSON_IETF, JSON_IETF_LEAVES, SCALAR -> WireValues.of(path, node, Encoding.JSON_IETF);
    };
  }

  /**
   * Whether the node is an empty list or an empty non-presence container, which a tree does not
   * hold.
   */
  static boolean isEmptyNode(Path path, Node node) {
    return (node instanceof Entries list && list.byKey().isEmpty())
        || (node instanceof Branch branch
            && branch.children().isEmpty()
            && !Trees.isPresence(path));
  }

  private static boolean isBare(Path path, Node node) {
    return !path.isRoot()
        && node instanceof Branch branch
        && branch.children().size() == path.last().key().names().size();
  }
}
