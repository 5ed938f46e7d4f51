package io.lockstep.model.xpath;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A node as XPath sees it, with a link to its parent. It is the root, a container, one entry of a
 * list, a leaf, or one member of a leaf-list. Nodes of one tree are equal if they stand in the same
 * place, and sort in document order.
 */
public final class DataNode implements Comparable<DataNode> {
  private final @Nullable DataNode parent;
  private final SchemaNode schema;
  private final Key key;
  private final Branch content;
  private final @Nullable Value value;
  private final int member;
  private final boolean implied;

  private DataNode(
      @Nullable DataNode parent,
      SchemaNode schema,
      Key key,
      Branch content,
      @Nullable Value value,
      int member,
      boolean implied) {
    this.parent = parent;
    this.schema = schema;
    this.key = key;
    this.content = content;
    this.value = value;
    this.member = member;
    this.implied = implied;
  }

  static DataNode root(SchemaNode schema, Branch content) {
    return new DataNode(null, schema, Key.NONE, content, null, 0, false);
  }

  /** A container or an entry that is stored below this node. */
  public DataNode branch(SchemaNode child, Key childKey, Branch stored) {
    return new DataNode(this, child, childKey, stored, null, 0, false);
  }

  DataNode leaf(SchemaNode child, Value held, int position, boolean isImplied) {
    return new DataNode(this, child, Key.NONE, Branch.EMPTY, held, position, isImplied);
  }

  /** A child that is not stored, and holds nothing. */
  DataNode blank(SchemaNode child) {
    return new DataNode(this, child, Key.NONE, Branch.EMPTY, null, 0, true);
  }

  public @Nullable DataNode parent() {
    return parent;
  }

  /** The ancestor at this depth, or this node itself. The root has depth 0. */
  public DataNode ancestor(int depth) {
    DataNode at = this;
    while (at.schema.depth() > depth) {
      at = requireNonNull(at.parent);
    }
    return at;
  }

  public SchemaNode schema() {
    return schema;
  }

  public Key key() {
    return key;
  }

  /** The stored children of this node. */
  public Branch content() {
    return content;
  }

  public @Nullable Value value() {
    return value;
  }

  /** The node as a boolean in the loose mode: a boolean leaf's value, and true for any other. */
  boolean isLooselyTrue() {
    return !(value() instanceof Value.Bool flag) || flag.value();
  }

  /** Whether this node is not stored but supplied by the model: a default or an empty container. */
  public boolean isImplied() {
    return implied;
  }

  public Path path() {
    return parent == null ? Path.ROOT : parent.path().child(schema.name(), key);
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public int compareTo(DataNode other) {
    int depth = Math.min(schema.depth(), other.schema.depth());
    DataNode mine = ancestor(depth);
    DataNode theirs = other.ancestor(depth);
    int order = 0;
    if (mine != theirs && mine.parent != null && theirs.parent != null) {
      order = mine.parent.compareTo(theirs.parent);
      order = order != 0 ? order : mine.schema.name().compareTo(theirs.schema.name());
      order = order != 0 ? order : mine.compareToSibling(theirs);
    }
    return order != 0 ? order : schema.depth() - other.schema.depth();
  }

  private int compareToSibling(DataNode other) {
    if (!key.isEmpty()
        && !other.key.isEmpty()
        && requireNonNull(parent).content.child(schema.name()) instanceof Entries list
        && list.order() != null) {
      return list.order().position(key) - list.order().position(other.key);
    }
    int order = key.compareTo(other.key);
    return order != 0 ? order : member - other.member;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof DataNode that
            && schema.equals(that.schema)
            && member == that.member
            && key.equals(that.key)
            && Objects.equals(parent, that.parent));
  }

  @Override
  public int hashCode() {
    return 31 * (31 * Objects.hashCode(parent) + key.values().hashCode())
        + schema.hashCode()
        + member;
  }

  @Override
  public String toString() {
    return path().toString();
  }
}
