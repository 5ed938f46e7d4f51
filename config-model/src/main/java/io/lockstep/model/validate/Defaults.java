package io.lockstep.model.validate;

import io.lockstep.model.Budget;
import io.lockstep.model.RequestWork;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import io.lockstep.model.xpath.DataNode;
import io.lockstep.model.xpath.Document;
import io.lockstep.model.xpath.Expressions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the defaults in use: the defaults of unset leaves whose entry, presence container and case
 * exist, and whose {@code when} holds. If deciding that exceeds a limit, no default is in use.
 * Immutable.
 */
public final class Defaults {
  private final Expressions expressions;
  private final Map<SchemaNode, List<SchemaNode>> childrenWithDefaults = new HashMap<>();

  private Defaults(Schema schema) {
    expressions = new Expressions(schema);
    index(schema.root());
  }

  /** Cheap after the first call for a schema. */
  public static Defaults of(Schema schema) {
    return schema.derived(Defaults.class, Defaults::new);
  }

  /**
   * The node at a path without wildcards, with the defaults in use filled in under the writer 0.
   * Null if there is neither a value nor a default.
   */
  public @Nullable Node fill(Branch root, Path path) {
    Document document = new Document(expressions, root, RequestWork.budget());
    try {
      if (path.isRoot() || path.last().isEntry()) {
        DataNode node = document.find(path);
        return node == null ? Trees.find(root, path) : filled(document, node, node.content());
      }
      DataNode parent = document.find(path.parent());
      SchemaNode child = parent == null ? null : parent.schema().child(path.last().name());
      return parent == null || child == null
          ? Trees.find(root, path)
          : filled(document, parent, child);
    } catch (Budget.Spent spent) {
      rethrowInRequest(spent);
      return Trees.find(root, path);
    }
  }

  /** Returns the value that a leaf or leaf-list would have if it were not set. */
  public @Nullable Value inUse(Branch root, Path leaf) {
    SchemaNode schema = expressions.schema().find(leaf);
    if (schema == null || schema.defaultValue() == null) {
      return null;
    }
    Document document = new Document(expressions, root, RequestWork.budget());
    try {
      DataNode parent = document.find(leaf.parent());
      return parent != null && document.isImplied(parent, schema) ? schema.defaultValue() : null;
    } catch (Budget.Spent spent) {
      rethrowInRequest(spent);
      return null;
    }
  }

  /** A request fails rather than show some defaults and silently omit others. */
  private static void rethrowInRequest(Budget.Spent spent) {
    if (RequestWork.isOpen()) {
      throw spent;
    }
  }

  private Branch filled(Document document, DataNode node, Branch stored) {
    Branch result = stored;
    for (SchemaNode child : childrenWithDefaults.getOrDefault(node.schema(), List.of())) {
      result = result.with(child.name(), filled(document, node, child));
    }
    return result;
  }

  private @Nullable Node filled(Document document, DataNode parent, SchemaNode child) {
    Node stored = parent.content().child(child.name());
    if (child.name().holdsValue()) {
      Value value =
          stored == null && document.isImplied(parent, child) ? child.defaultValue() : null;
      return value == null ? stored : new Leaf(value, 0);
    }
    Node result = stored;
    for (DataNode each : document.children(parent, child)) {
      Branch branch = filled(document, each, each.content());
      if (result instanceof Entries list) {
        result = list.with(each.key(), branch);
      } else if (!branch.children().isEmpty()) {
        result = branch;
      }
    }
    return result;
  }

  /** Whether there is a default at or below the node. */
  private boolean index(SchemaNode node) {
    List<SchemaNode> children = new ArrayList<>();
    for (SchemaNode child : node.children()) {
      if (child.isConfig() && index(child)) {
        children.add(child);
      }
    }
    if (!children.isEmpty()) {
      childrenWithDefaults.put(node, children);
    }
    return !children.isEmpty() || node.defaultValue() != null;
  }
}
