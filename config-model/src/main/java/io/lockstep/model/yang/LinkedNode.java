package io.lockstep.model.yang;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A node of YANG's schema tree, with groupings written out. Choices and cases are nodes here.
 * Augments, refines and deviations edit this tree, and then the schema is made from it.
 */
final class LinkedNode {
  final @Nullable LinkedNode parent;
  final String keyword;
  final String module;
  final String local;

  /** The node's substatements, as refines and deviations have left them. */
  List<Statement> properties;

  /**
   * The {@code uses} and {@code augment} statements that added this node and have a {@code when}.
   */
  final List<Statement> guards;

  /**
   * Whether a feature or a deviation removed the node. It stays in the tree, since other statements
   * may still name it.
   */
  boolean removed;

  private final @Nullable Statement source;
  private List<LinkedNode> children = List.of();

  /** Makes the root node. */
  LinkedNode() {
    this(null, "container", "", null, List.of());
  }

  private LinkedNode(
      @Nullable LinkedNode parent,
      String keyword,
      String module,
      @Nullable Statement source,
      List<Statement> guards) {
    this.parent = parent;
    this.keyword = keyword;
    this.module = module;
    this.source = source;
    this.guards = guards;
    local = source == null ? "" : source.argument;
    properties = source != null && source.is(keyword) ? source.children : List.of();
  }

  /**
   * @param kind the statement's keyword, or "case" for the case that a choice's bare node implies
   */
  LinkedNode add(String kind, String inModule, Statement statement, List<Statement> guardedBy) {
    LinkedNode child = new LinkedNode(this, kind, inModule, statement, guardedBy);
    if (children.isEmpty()) {
      children = new ArrayList<>(4);
    }
    children.add(child);
    return child;
  }

  List<LinkedNode> children() {
    return children;
  }

  Statement source() {
    return requireNonNull(source);
  }

  boolean is(String kind) {
    return keyword.equals(kind);
  }

  /** Whether one statement made both nodes, in the same place and under the same conditions. */
  boolean repeats(LinkedNode other) {
    return source().equals(other.source)
        && Objects.equals(parent, other.parent)
        && guards.equals(other.guards);
  }

  boolean hasType() {
    return is("leaf") || is("leaf-list");
  }

  boolean isChoiceOrCase() {
    return is("choice") || is("case");
  }

  boolean isOperation() {
    return Grammar.OPERATIONS.contains(keyword);
  }

  @Nullable Statement property(String wanted) {
    return Statement.first(properties, wanted);
  }

  List<Statement> properties(String wanted) {
    return Statement.all(properties, wanted);
  }

  /** Takes out the properties that match, and then adds others. */
  void edit(Predicate<Statement> dropped, List<Statement> added) {
    List<Statement> edited = new ArrayList<>(properties);
    edited.removeIf(dropped);
    edited.addAll(added);
    properties = edited;
  }

  boolean isConfig() {
    Statement config = property("config");
    return (config == null || config.asBoolean()) && (parent == null || parent.isConfig());
  }

  /** The names of a list's keys. */
  List<String> keys() {
    Statement key = is("list") ? property("key") : null;
    return key == null ? List.of() : words(key).stream().map(Statement::localPart).toList();
  }

  static List<String> words(Statement statement) {
    return statement.argument.isBlank()
        ? List.of()
        : List.of(statement.argument.strip().split("\\s+"));
  }

  /** The parent in the data tree, which has no choices and cases. */
  @Nullable LinkedNode dataParent() {
    return parent != null && parent.isChoiceOrCase() ? parent.dataParent() : parent;
  }

  /** The child in data of that name, or else the only one of that local name. */
  @Nullable LinkedNode dataChild(String inModule, String name) {
    List<LinkedNode> named = new ArrayList<>(1);
    addDataChildren(name, named);
    return choose(named, inModule);
  }

  /**
   * Like {@link #dataChild}, but among the direct children: choices, cases and removed nodes too.
   */
  @Nullable LinkedNode schemaChild(String inModule, String name) {
    List<LinkedNode> named = new ArrayList<>(1);
    for (LinkedNode child : children) {
      if (child.local.equals(name)) {
        named.add(child);
      }
    }
    return choose(named, inModule);
  }

  Name name() {
    return parent == null ? SchemaNode.ROOT_NAME : new Name(module, local, kind());
  }

  Path path() {
    LinkedNode above = dataParent();
    return above == null ? Path.ROOT : above.path().child(name());
  }

  private void addDataChildren(String name, List<LinkedNode> found) {
    for (LinkedNode child : children) {
      if (child.removed) {
        continue;
      }
      if (child.isChoiceOrCase()) {
        child.addDataChildren(name, found);
      } else if (child.local.equals(name) && !child.isOperation()) {
        found.add(child);
      }
    }
  }

  private static @Nullable LinkedNode choose(List<LinkedNode> named, String inModule) {
    for (LinkedNode each : named) {
      if (each.module.equals(inModule)) {
        return each;
      }
    }
    return named.size() == 1 ? named.get(0) : null;
  }

  private Name.Kind kind() {
    return switch (keyword) {
      case "container" -> property("presence") == null ? Name.Kind.CONTAINER : Name.Kind.PRESENCE;
      case "list" -> isUserOrdered() ? Name.Kind.ORDERED_LIST : Name.Kind.LIST;
      case "leaf-list" -> isUserOrdered() ? Name.Kind.ORDERED_LEAF_LIST : Name.Kind.LEAF_LIST;
      case "leaf" -> Name.Kind.LEAF;
      default -> Name.Kind.ANYDATA;
    };
  }

  private boolean isUserOrdered() {
    Statement order = property("ordered-by");
    if (order != null && !order.argument.equals("user") && !order.argument.equals("system")) {
      throw order.badArgument("user or system");
    }
    return order != null && order.argument.equals("user");
  }
}
