package io.lockstep.controller.security.authorization;

import io.lockstep.model.change.Operation;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds operations that change paths outside a caller's grants. Not thread-safe. */
final class WriteScopeCheck {
  private final TargetPermissions permissions;
  private final @Nullable Branch before;
  private boolean entersChoice;

  /**
   * @param before the tree that the operations apply to; null for a past transaction, whose inverse
   *     shows what it created
   */
  WriteScopeCheck(TargetPermissions permissions, @Nullable Branch before) {
    this.permissions = permissions;
    this.before = before;
  }

  /** The first path that an operation changes without permission, or null. */
  @Nullable Path firstForbidden(Operation operation) {
    return switch (operation.verb()) {
      case UPDATE, ADOPT -> merge(operation.path(), operation.written());
      case REPLACE ->
          permissions.canWrite(operation.path())
              ? createdAbove(operation.path())
              : operation.path();
      case RELEASE, DELETE, FORGET, CLAIM, MOVE ->
          permissions.canWrite(operation.path()) ? null : operation.path();
    };
  }

  /**
   * Whether a checked operation wrote into a case of a choice, whose other cases may lie outside
   * the grants.
   */
  boolean entersChoice() {
    return entersChoice;
  }

  /** A merge changes only the leaves that it holds, so it may begin above a permitted path. */
  private @Nullable Path merge(Path path, Node node) {
    if (permissions.canWrite(path)) {
      return createdAbove(path);
    }
    if (node instanceof Leaf || !permissions.leadsToWritable(path)) {
      return path;
    }
    Map<Path, Node> children = new LinkedHashMap<>();
    Trees.forEachChild(path, node, children::put);
    for (Map.Entry<Path, Node> child : children.entrySet()) {
      Path forbidden = child.getKey().isKeyLeaf() ? null : merge(child.getKey(), child.getValue());
      if (forbidden != null) {
        return forbidden;
      }
    }
    return createdAbove(path);
  }

  /**
   * A write creates missing list entries and presence containers above it. Returns the first of
   * those that is not permitted, or null.
   */
  private @Nullable Path createdAbove(Path path) {
    for (int depth = 1; depth <= path.steps().size(); depth++) {
      Path way = path.prefix(depth);
      SchemaNode node = permissions.find(way);
      entersChoice |= node != null && node.constraints().inCase() != null;
      if (permissions.canWrite(way)) {
        return null;
      }
      if (before != null
          && (way.last().isEntry() || Trees.isPresence(way))
          && Trees.find(before, way) == null) {
        return way;
      }
    }
    return null;
  }
}
