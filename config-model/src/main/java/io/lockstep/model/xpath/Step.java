package io.lockstep.model.xpath;

import io.lockstep.model.schema.SchemaNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One step of a location path.
 *
 * @param module of a name with a prefix, or empty
 * @param test a local name, or one of the constants
 * @param anyModule whether a wrong prefix is forgiven, as a missing one always is
 */
record Step(Axis axis, String module, String test, List<Expr> predicates, boolean anyModule) {
  static final String ANY_NAME = "*";
  static final String ANY_NODE = "node()";
  static final String TEXT = "text()";

  enum Axis {
    CHILD,
    PARENT,
    SELF,
    DESCENDANT,
    DESCENDANT_OR_SELF,
    ANCESTOR,
    ANCESTOR_OR_SELF,
    FOLLOWING_SIBLING,
    PRECEDING_SIBLING,
    FOLLOWING,
    PRECEDING,
    ATTRIBUTE,
    NAMESPACE;

    /** Whether positions count back from the context node. */
    boolean isReverse() {
      return this == ANCESTOR
          || this == ANCESTOR_OR_SELF
          || this == PRECEDING
          || this == PRECEDING_SIBLING;
    }
  }

  Step(Axis axis, String module, String test, List<Expr> predicates) {
    this(axis, module, test, predicates, false);
  }

  Step withPredicates(List<Expr> others) {
    return new Step(axis, module, test, others, anyModule);
  }

  Step withTest(String other) {
    return new Step(axis, module, other, predicates, anyModule);
  }

  Step inAnyModule() {
    return new Step(axis, module, test, predicates, true);
  }

  static Step along(Axis axis) {
    return new Step(axis, "", ANY_NODE, List.of());
  }

  boolean isNamedChild() {
    return axis == Axis.CHILD && !test.equals(ANY_NAME) && !test.endsWith(")");
  }

  /**
   * The child that this step names, which may be a state node. A name without a prefix belongs to
   * the home module. Published models often leave out a prefix that they need, so where the home
   * module has no such node, the only one of that name is taken.
   */
  @Nullable SchemaNode child(SchemaNode parent, String home) {
    SchemaNode child = parent.child(module.isEmpty() ? home : module, test);
    if (child != null || !(module.isEmpty() || anyModule)) {
      return child;
    }
    List<SchemaNode> namesakes = parent.children(test);
    return namesakes.size() == 1 ? namesakes.get(0) : null;
  }

  @SuppressWarnings("ReferenceEquality")
  boolean admits(SchemaNode node, String home) {
    SchemaNode parent = node.parent();
    if (test.equals(ANY_NODE) || parent == null) {
      return test.equals(ANY_NODE);
    }
    if (test.equals(ANY_NAME)) {
      return module.isEmpty() || module.equals(node.name().module());
    }
    return child(parent, home) == node;
  }
}
