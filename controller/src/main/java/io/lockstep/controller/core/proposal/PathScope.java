package io.lockstep.controller.core.proposal;

import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Ownership;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Paths of one target, at and below which a user has a right. The node that takes a request checks
 * it against the scope, and the core checks again whenever it computes the request's effect.
 *
 * @param paths may contain wildcards
 */
public record PathScope(List<Path> paths) {
  /** Whether everything at and below a path is in the scope. */
  public boolean covers(Path path) {
    for (Path prefix : paths) {
      if (prefix.covers(path)) {
        return true;
      }
    }
    return false;
  }

  /** Whether something below a path is in the scope. */
  public boolean liesBelow(Path path) {
    int depth = path.steps().size();
    for (Path prefix : paths) {
      if (prefix.steps().size() >= depth) {
        Path way = prefix.prefix(depth);
        if ((depth > 0 && !path.last().isEntry() ? way.entry(Key.NONE) : way).covers(path)) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * The first path outside the scope that an operation changes, or null.
   *
   * @param before the tree that the operation applies to; null for a past transaction, whose
   *     inverse shows what it created
   */
  public @Nullable Path firstOutside(Operation operation, @Nullable Branch before) {
    Path path = operation.path();
    return switch (operation.verb()) {
      case UPDATE, ADOPT -> merge(path, operation.written(), before);
      case REPLACE -> covers(path) ? createdAbove(path, before) : path;
      case RELEASE, DELETE, FORGET, CLAIM, MOVE -> covers(path) ? null : path;
      case OWN -> merge(Ownership.valuePath(path), operation.written(), before);
      // The operation does not say what it gives up. Its inverse does, as does the configuration.
      case DISOWN -> null;
    };
  }

  /**
   * Whether all that a transaction did to a target, and all that its undo does, is in the scope.
   */
  public boolean couldHaveMade(Transaction.Edits edits, String target) {
    return Stream.concat(
            edits.operations(target).stream(),
            edits.inverse(target).stream()
                .filter(each -> each.reachesDevice() || each.changesOwnership()))
        .allMatch(operation -> firstOutside(operation, null) == null);
  }

  /** A merge changes only the leaves that it holds, so it may begin above the scope. */
  private @Nullable Path merge(Path path, Node node, @Nullable Branch before) {
    if (covers(path)) {
      return createdAbove(path, before);
    }
    if (node instanceof Leaf || !liesBelow(path)) {
      return path;
    }
    Map<Path, Node> children = new LinkedHashMap<>();
    Trees.forEachChild(path, node, children::put);
    for (Map.Entry<Path, Node> child : children.entrySet()) {
      Path outside =
          child.getKey().isKeyLeaf() ? null : merge(child.getKey(), child.getValue(), before);
      if (outside != null) {
        return outside;
      }
    }
    return createdAbove(path, before);
  }

  /**
   * A write creates missing list entries and presence containers above it. Returns the first of
   * those that is outside the scope, or null.
   */
  private @Nullable Path createdAbove(Path path, @Nullable Branch before) {
    for (int depth = 1; before != null && depth <= path.steps().size(); depth++) {
      Path way = path.prefix(depth);
      if (covers(way)) {
        return null;
      }
      if ((way.last().isEntry() || Trees.isPresence(way)) && Trees.find(before, way) == null) {
        return way;
      }
    }
    return null;
  }
}
