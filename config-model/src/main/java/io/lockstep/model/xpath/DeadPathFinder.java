package io.lockstep.model.xpath;

import io.lockstep.model.Limits;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.SchemaNode;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds the dead paths of an expression: those that select nothing in any configuration, because
 * they lead to state or to a node that the model lacks.
 */
final class DeadPathFinder {
  private final Expressions expressions;
  private final SchemaNode current;
  private final String home;
  private final int derefs;

  /** The names of the state nodes that paths lead to. */
  final SortedSet<String> state = new TreeSet<>();

  /** The names in paths that the model lacks. */
  final SortedSet<String> missing = new TreeSet<>();

  /**
   * @param home the module of names without a prefix
   */
  DeadPathFinder(Expressions expressions, SchemaNode current, String home) {
    this(expressions, current, home, 0);
  }

  private DeadPathFinder(Expressions expressions, SchemaNode current, String home, int derefs) {
    this.expressions = expressions;
    this.current = current;
    this.home = home;
    this.derefs = derefs;
  }

  /** Whether an expression depends on a path that selects nothing in any configuration. */
  boolean isDead(Expr expr) {
    return isDead(expr, Set.of(current));
  }

  /** Visits every operand, so that all names are noted. */
  private boolean isDead(Expr expr, @Nullable Set<SchemaNode> context) {
    if (expr.type() == Expr.ResultType.NODES) {
      Set<SchemaNode> nodes = nodes(expr, context);
      return nodes != null && nodes.isEmpty();
    }
    List<Expr> parts =
        expr instanceof Expr.Chain chain
            ? chain.operands()
            : expr instanceof Expr.Call call ? call.arguments() : List.of();
    long voids = parts.stream().filter(part -> isDead(part, context)).count();
    return voids > 0 && (voids == parts.size() || !toleratesDeadOperands(expr));
  }

  /** Whether the expression still works with a dead operand: or, concat(), or a sum of counts. */
  private static boolean toleratesDeadOperands(Expr expr) {
    if (expr instanceof Expr.Chain chain) {
      return chain.operators().get(0) == Expr.Operator.OR
          || (chain.type() == Expr.ResultType.NUMBER
              && chain.operands().stream().allMatch(Expr.Call.class::isInstance));
    }
    return expr instanceof Expr.Call call && call.function() == XPathFunction.CONCAT;
  }

  /** The schema nodes that an expression can select; null where the model does not tell. */
  private @Nullable Set<SchemaNode> nodes(Expr expr, @Nullable Set<SchemaNode> context) {
    if (expr instanceof Expr.Location path) {
      Set<SchemaNode> from = path.absolute() ? Set.of(expressions.schema().root()) : context;
      Set<SchemaNode> at = path.start() == null ? from : nodes(path.start(), context);
      for (Step step : path.steps()) {
        at = filtered(at == null ? null : step(at, step), step.predicates());
      }
      return at;
    } else if (expr instanceof Expr.Filter filter) {
      return filtered(nodes(filter.nodes(), context), filter.predicates());
    } else if (expr instanceof Expr.Chain union) {
      Set<SchemaNode> all = Set.of();
      for (Expr operand : union.operands()) {
        all = union(all, nodes(operand, context));
      }
      return all;
    }
    Expr.Call call = (Expr.Call) expr;
    return switch (call.function()) {
      case CURRENT -> Set.of(current);
      case DEREF -> targets(nodes(call.arguments().get(0), context));
      default -> null;
    };
  }

  private @Nullable Set<SchemaNode> filtered(
      @Nullable Set<SchemaNode> nodes, List<Expr> predicates) {
    for (Expr predicate : predicates) {
      if ((nodes == null || !nodes.isEmpty()) && isDead(predicate, nodes) && isKeyTest(predicate)) {
        return Set.of();
      }
    }
    return nodes;
  }

  private static boolean isKeyTest(Expr predicate) {
    return predicate instanceof Expr.Chain chain
        && chain.operators().equals(List.of(Expr.Operator.EQUAL))
        && chain.operands().stream().allMatch(each -> each.type() == Expr.ResultType.NODES);
  }

  private @Nullable Set<SchemaNode> step(Set<SchemaNode> from, Step step) {
    Set<SchemaNode> reached = new HashSet<>();
    for (SchemaNode node : from) {
      SchemaNode next;
      if (step.isNamedChild()) {
        next = step.child(node, home);
      } else if (step.axis() == Step.Axis.PARENT) {
        next = node.parent();
      } else if (step.axis() == Step.Axis.SELF || step.test().equals(Step.TEXT)) {
        next = node;
      } else {
        return null;
      }
      if (next != null) {
        reached.add(next);
      }
    }
    if (reached.isEmpty() && !from.isEmpty()) {
      missing.add(step.isNamedChild() ? step.test() : "..");
    } else if (reached.removeIf(node -> !node.isConfig())) {
      state.add(step.test());
    }
    return reached;
  }

  private @Nullable Set<SchemaNode> targets(@Nullable Set<SchemaNode> leaves) {
    if (leaves == null || derefs > Limits.EXPRESSION_DEPTH / 4) {
      return null;
    }
    Set<SchemaNode> all = Set.of();
    for (SchemaNode leaf : leaves) {
      List<LeafType> types = leaf.hasType() ? leaf.type().members() : List.of();
      if (types.size() != 1 || !(types.get(0) instanceof LeafType.Reference reference)) {
        return null;
      }
      DeadPathFinder onward =
          new DeadPathFinder(expressions, leaf, leaf.name().module(), derefs + 1);
      all = union(all, onward.nodes(expressions.of(reference.path()), Set.of(leaf)));
      state.addAll(onward.state);
      missing.addAll(onward.missing);
    }
    return all;
  }

  private static @Nullable Set<SchemaNode> union(
      @Nullable Set<SchemaNode> these, @Nullable Set<SchemaNode> those) {
    if (these == null || those == null) {
      return null;
    }
    Set<SchemaNode> both = new HashSet<>(these);
    both.addAll(those);
    return both;
  }
}
