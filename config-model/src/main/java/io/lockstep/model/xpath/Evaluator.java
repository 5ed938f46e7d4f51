package io.lockstep.model.xpath;

import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Value;
import io.lockstep.model.xpath.Expr.Operator;
import io.lockstep.model.xpath.Expr.ResultType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Evaluates one expression at one node. There is a method for each of XPath's four types, which
 * converts the result to that type.
 */
final class Evaluator {
  /** XPath's context: a node, its position, and the size of its node-set. */
  record Focus(DataNode node, int position, int size) {}

  private final Document document;
  private final Condition source;
  private final DataNode current;
  private final String home;

  /**
   * @param home the module of names without a prefix
   */
  Evaluator(Document document, Condition source, DataNode current, String home) {
    this.document = document;
    this.source = source;
    this.current = current;
    this.home = home;
  }

  Document document() {
    return document;
  }

  DataNode current() {
    return current;
  }

  String home() {
    return home;
  }

  boolean holds(Expr expr) {
    return bool(expr, new Focus(current, 1, 1));
  }

  List<DataNode> select(Expr expr) {
    return nodes(expr, new Focus(current, 1, 1));
  }

  boolean bool(Expr expr, Focus focus) {
    document.spend(1);
    return switch (expr.type()) {
      case NODES -> {
        List<DataNode> nodes = nodes(expr, focus);
        yield document.expressions().isLoose()
            ? nodes.stream().anyMatch(DataNode::isLooselyTrue)
            : !nodes.isEmpty();
      }
      case STRING -> !string(expr, focus).isEmpty();
      case NUMBER -> {
        double number = number(expr, focus);
        yield number != 0 && !Double.isNaN(number);
      }
      case BOOLEAN ->
          expr instanceof Expr.Chain chain
              ? logic(chain, focus)
              : new FunctionCall(this, (Expr.Call) expr, focus).bool();
    };
  }

  double number(Expr expr, Focus focus) {
    document.spend(1);
    if (expr.type() == ResultType.BOOLEAN) {
      return bool(expr, focus) ? 1 : 0;
    } else if (expr.type() != ResultType.NUMBER) {
      return Conversions.number(string(expr, focus));
    } else if (expr instanceof Expr.Chain chain) {
      return arithmetic(chain, focus);
    }
    return expr instanceof Expr.Constant constant
        ? constant.value()
        : new FunctionCall(this, (Expr.Call) expr, focus).number();
  }

  String string(Expr expr, Focus focus) {
    String text =
        switch (expr.type()) {
          case NODES -> {
            List<DataNode> nodes = nodes(expr, focus);
            yield nodes.isEmpty() ? "" : text(nodes.get(0));
          }
          case NUMBER -> Conversions.string(number(expr, focus));
          case BOOLEAN -> Boolean.toString(bool(expr, focus));
          case STRING ->
              expr instanceof Expr.Literal literal
                  ? literal.text()
                  : new FunctionCall(this, (Expr.Call) expr, focus).string();
        };
    // Printing a number is slow.
    document.spend((expr.type() == ResultType.NUMBER ? 60 : 1) + text.length() / 4);
    return text;
  }

  /** The nodes that an expression selects, in document order and without duplicates. */
  List<DataNode> nodes(Expr expr, Focus focus) {
    document.spend(1);
    if (expr instanceof Expr.Location path) {
      List<DataNode> nodes =
          path.start() != null
              ? nodes(path.start(), focus)
              : List.of(path.absolute() ? document.root() : focus.node);
      for (Step step : path.steps()) {
        nodes = step(nodes, step);
      }
      return nodes;
    } else if (expr instanceof Expr.Filter filter) {
      return filter(nodes(filter.nodes(), focus), filter.predicates(), false);
    } else if (expr instanceof Expr.Chain union) {
      List<DataNode> all = new ArrayList<>();
      for (Expr operand : union.operands()) {
        all.addAll(nodes(operand, focus));
        Axes.checkSize(all);
      }
      return sorted(all);
    }
    return new FunctionCall(this, (Expr.Call) expr, focus).nodes();
  }

  /** A leaf's value, or else all the values below a node, run together. */
  String text(DataNode node) {
    Value value = node.value();
    if (value != null) {
      String text = value.text();
      document.spend(4 + text.length() / 4);
      return text;
    }
    StringBuilder text = new StringBuilder();
    for (DataNode below : Axes.along(Step.Axis.DESCENDANT, node, document)) {
      Conversions.append(text, below.value() == null ? "" : text(below));
    }
    return text.toString();
  }

  /** The identity that an expression's text names, with the prefixes of where it was written. */
  Value.Identity identity(String text) {
    int colon = text.indexOf(':');
    String prefix = colon < 0 ? "" : text.substring(0, colon);
    return new Value.Identity(
        source.prefixes().getOrDefault(prefix, prefix), text.substring(colon + 1));
  }

  private boolean logic(Expr.Chain chain, Focus focus) {
    Operator first = chain.operators().get(0);
    if (first != Operator.AND && first != Operator.OR) {
      return new Comparison(this, focus).of(chain);
    }
    boolean decisive = first == Operator.OR;
    for (Expr operand : chain.operands()) {
      if (bool(operand, focus) == decisive) {
        return decisive;
      }
    }
    return !decisive;
  }

  private double arithmetic(Expr.Chain chain, Focus focus) {
    double result = number(chain.operands().get(0), focus);
    for (int i = 0; i < chain.operators().size(); i++) {
      double operand = number(chain.operands().get(i + 1), focus);
      result =
          switch (chain.operators().get(i)) {
            case PLUS -> result + operand;
            case MINUS -> result - operand;
            case TIMES -> result * operand;
            case DIV -> result / operand;
            default -> result % operand;
          };
    }
    return result;
  }

  private List<DataNode> step(List<DataNode> from, Step step) {
    if (from.size() == 1) {
      return step(from.get(0), step);
    }
    List<DataNode> all = new ArrayList<>();
    boolean inOrder = step.axis() == Step.Axis.CHILD || step.axis() == Step.Axis.SELF;
    for (DataNode node : from) {
      inOrder &= node.schema().depth() == from.get(0).schema().depth();
      all.addAll(step(node, step));
      Axes.checkSize(all);
    }
    return inOrder ? all : sorted(all);
  }

  private List<DataNode> step(DataNode from, Step step) {
    document.spend(1);
    List<DataNode> found;
    if (step.isNamedChild()) {
      SchemaNode child = step.child(from.schema(), home);
      found =
          child == null ? List.of() : KeyLookup.candidates(this, from, child, step.predicates());
    } else if (step.test().equals(Step.TEXT)) {
      // The model has no text nodes, so text() selects the leaf itself.
      boolean hasText =
          step.axis() == Step.Axis.CHILD && from.value() != null && !text(from).isEmpty();
      found = hasText ? List.of(from) : List.of();
    } else {
      found = Axes.along(step.axis(), from, document);
      document.spend(found.size());
      found.removeIf(node -> !step.admits(node.schema(), home));
    }
    return filter(found, step.predicates(), step.axis().isReverse());
  }

  private List<DataNode> filter(List<DataNode> nodes, List<Expr> predicates, boolean reverse) {
    for (Expr predicate : predicates) {
      List<DataNode> kept = new ArrayList<>();
      int size = nodes.size();
      for (int i = 0; i < size; i++) {
        Focus focus = new Focus(nodes.get(i), reverse ? size - i : i + 1, size);
        if (predicate.type() == ResultType.NUMBER
            ? number(predicate, focus) == focus.position
            : bool(predicate, focus)) {
          kept.add(focus.node);
        }
      }
      nodes = kept;
    }
    return nodes;
  }

  private List<DataNode> sorted(List<DataNode> nodes) {
    Set<DataNode> sorted =
        new TreeSet<>(
            (a, b) -> {
              document.spend(1);
              return a.compareTo(b);
            });
    sorted.addAll(nodes);
    return List.copyOf(sorted);
  }
}
