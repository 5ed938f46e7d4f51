package io.lockstep.model.xpath;

import io.lockstep.model.tree.Value;
import io.lockstep.model.xpath.Expr.Operator;
import io.lockstep.model.xpath.Expr.ResultType;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * XPath's comparisons, in which a node-set stands for any one of its nodes. In the loose mode,
 * {@code =} and {@code !=} take an absent node for the empty string, and compare a boolean with a
 * boolean leaf's value.
 */
final class Comparison {
  private final Evaluator evaluator;
  private final Evaluator.Focus focus;

  Comparison(Evaluator evaluator, Evaluator.Focus focus) {
    this.evaluator = evaluator;
    this.focus = focus;
  }

  boolean of(Expr.Chain chain) {
    boolean result =
        compare(chain.operands().get(0), chain.operators().get(0), chain.operands().get(1));
    for (int i = 1; i < chain.operators().size(); i++) {
      result = compare(Expr.of(result), chain.operators().get(i), chain.operands().get(i + 1));
    }
    return result;
  }

  private boolean compare(Expr left, Operator operator, Expr right) {
    boolean equality = operator == Operator.EQUAL || operator == Operator.UNEQUAL;
    if (equality
        && either(left, right, ResultType.NODES)
        && evaluator.document().expressions().isLoose()) {
      boolean equal = operator == Operator.EQUAL;
      return left.type() == ResultType.NODES
          ? loosely(left, equal, right)
          : loosely(right, equal, left);
    }
    return strictly(left, operator, right);
  }

  private boolean loosely(Expr path, boolean equal, Expr other) {
    List<DataNode> nodes = evaluator.nodes(path, focus);
    if (other.type() == ResultType.BOOLEAN) {
      boolean wanted = evaluator.bool(other, focus);
      return nodes.isEmpty()
          ? !equal
          : nodes.stream().anyMatch(node -> (node.isLooselyTrue() == wanted) == equal);
    } else if (other.type() == ResultType.NODES) {
      List<DataNode> others = evaluator.nodes(other, focus);
      return nodes.isEmpty() == others.isEmpty() ? nodesWithNodes(nodes, equal, others) : !equal;
    } else if (other.type() == ResultType.NUMBER) {
      return nodes.isEmpty()
          ? !equal
          : anyPair(numbers(nodes), equal ? Operator.EQUAL : Operator.UNEQUAL, numbers(other));
    }
    String text = evaluator.string(other, focus);
    return nodes.isEmpty() ? text.isEmpty() == equal : nodesWithText(nodes, equal, text);
  }

  private boolean strictly(Expr left, Operator operator, Expr right) {
    boolean equality = operator == Operator.EQUAL || operator == Operator.UNEQUAL;
    if (either(left, right, ResultType.BOOLEAN)
        && (equality || either(left, right, ResultType.NODES))) {
      return test(
          evaluator.bool(left, focus) ? 1 : 0, operator, evaluator.bool(right, focus) ? 1 : 0);
    }
    if (!equality || either(left, right, ResultType.NUMBER)) {
      return anyPair(numbers(left), operator, numbers(right));
    }
    boolean equal = operator == Operator.EQUAL;
    if (left.type() == ResultType.STRING && right.type() == ResultType.STRING) {
      return evaluator.string(left, focus).equals(evaluator.string(right, focus)) == equal;
    }
    if (left.type() == right.type()) {
      return nodesWithNodes(evaluator.nodes(left, focus), equal, evaluator.nodes(right, focus));
    }
    String text = evaluator.string(left.type() == ResultType.STRING ? left : right, focus);
    return nodesWithText(
        evaluator.nodes(left.type() == ResultType.NODES ? left : right, focus), equal, text);
  }

  private boolean nodesWithNodes(List<DataNode> left, boolean equal, List<DataNode> right) {
    Set<String> these = strings(left, right);
    Set<String> those = strings(right, left);
    return equal
        ? !Collections.disjoint(these, those)
        : !these.isEmpty() && !those.isEmpty() && (these.size() > 1 || !these.equals(those));
  }

  private boolean nodesWithText(List<DataNode> nodes, boolean equal, String text) {
    for (DataNode node : nodes) {
      if (isSpelled(node, text) == equal) {
        return true;
      }
    }
    return false;
  }

  /**
   * Models compare an identity with {@code 'prefix:name'} or with its bare name, and an address
   * with any of its spellings.
   */
  private boolean isSpelled(DataNode node, String text) {
    if (node.value() instanceof Value.Identity identity) {
      return identity.name().equals(text)
          || identity.text().equals(text)
          || identity.equals(evaluator.identity(text));
    }
    return evaluator.text(node).equals(text) || evaluator.text(node).equals(spelling(node, text));
  }

  /** Returns the text in the canonical spelling of the node's type. */
  private String spelling(DataNode node, String text) {
    return evaluator.document().parser().spelling(node.schema(), text);
  }

  private boolean anyPair(double[] these, Operator operator, double[] those) {
    for (double one : these) {
      evaluator.document().spend(1 + those.length / 8);
      for (double other : those) {
        if (test(one, operator, other)) {
          return true;
        }
      }
    }
    return false;
  }

  private double[] numbers(Expr expr) {
    return expr.type() == ResultType.NODES
        ? numbers(evaluator.nodes(expr, focus))
        : new double[] {evaluator.number(expr, focus)};
  }

  private double[] numbers(List<DataNode> nodes) {
    return nodes.stream().map(evaluator::text).mapToDouble(Conversions::number).toArray();
  }

  /** A plain string that is compared with an address is spelled as an address. */
  private Set<String> strings(List<DataNode> nodes, List<DataNode> others) {
    Set<String> all = new HashSet<>();
    for (DataNode node : nodes) {
      String text = evaluator.text(node);
      boolean keep = others.isEmpty() || node.schema().holdsCanonicalForm();
      all.add(keep ? text : spelling(others.get(0), text));
    }
    return all;
  }

  private static boolean either(Expr left, Expr right, ResultType type) {
    return left.type() == type || right.type() == type;
  }

  private static boolean test(double left, Operator operator, double right) {
    return switch (operator) {
      case EQUAL -> left == right;
      case UNEQUAL -> left != right;
      case LESS -> left < right;
      case MORE -> left > right;
      case AT_MOST -> left <= right;
      default -> left >= right;
    };
  }
}
