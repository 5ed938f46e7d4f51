package io.lockstep.model.xpath;

import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A parsed expression, its prefixes resolved. Its type is known without evaluating it. */
sealed interface Expr {
  /** The four types of XPath. */
  enum ResultType {
    NODES,
    STRING,
    NUMBER,
    BOOLEAN
  }

  ResultType type();

  /** {@code true()} or {@code false()}. */
  static Expr of(boolean value) {
    return new Call(value ? XPathFunction.TRUE : XPathFunction.FALSE, List.of());
  }

  /** The expression with each step of each path in it changed. */
  static Expr withSteps(Expr expr, UnaryOperator<Step> change) {
    if (expr instanceof Chain chain) {
      return new Chain(chain.operators, withSteps(chain.operands, change));
    } else if (expr instanceof Call call) {
      return new Call(call.function, withSteps(call.arguments, change));
    } else if (expr instanceof Filter filter) {
      return new Filter(withSteps(filter.nodes, change), withSteps(filter.predicates, change));
    } else if (expr instanceof Location path) {
      return new Location(
          path.start == null ? null : withSteps(path.start, change),
          path.absolute,
          path.steps.stream()
              .map(step -> change.apply(step.withPredicates(withSteps(step.predicates(), change))))
              .toList());
    }
    return expr;
  }

  private static List<Expr> withSteps(List<Expr> all, UnaryOperator<Step> change) {
    return all.stream().map(each -> withSteps(each, change)).toList();
  }

  record Literal(String text) implements Expr {
    @Override
    public ResultType type() {
      return ResultType.STRING;
    }
  }

  record Constant(double value) implements Expr {
    @Override
    public ResultType type() {
      return ResultType.NUMBER;
    }
  }

  /** Operands with operators of one precedence between them, taken from the left. */
  record Chain(List<Operator> operators, List<Expr> operands) implements Expr {
    @Override
    public ResultType type() {
      return operators.get(0).result;
    }
  }

  record Call(XPathFunction function, List<Expr> arguments) implements Expr {
    @Override
    public ResultType type() {
      return function.result;
    }
  }

  record Filter(Expr nodes, List<Expr> predicates) implements Expr {
    @Override
    public ResultType type() {
      return ResultType.NODES;
    }
  }

  /**
   * @param start null for the context node, or for the root if the path is absolute
   */
  record Location(@Nullable Expr start, boolean absolute, List<Step> steps) implements Expr {
    @Override
    public ResultType type() {
      return ResultType.NODES;
    }
  }

  /** The longer of two tokens that begin alike comes first. */
  enum Operator {
    OR("or", 0, ResultType.BOOLEAN),
    AND("and", 1, ResultType.BOOLEAN),
    EQUAL("=", 2, ResultType.BOOLEAN),
    UNEQUAL("!=", 2, ResultType.BOOLEAN),
    AT_MOST("<=", 3, ResultType.BOOLEAN),
    AT_LEAST(">=", 3, ResultType.BOOLEAN),
    LESS("<", 3, ResultType.BOOLEAN),
    MORE(">", 3, ResultType.BOOLEAN),
    PLUS("+", 4, ResultType.NUMBER),
    MINUS("-", 4, ResultType.NUMBER),
    TIMES("*", 5, ResultType.NUMBER),
    DIV("div", 5, ResultType.NUMBER),
    MOD("mod", 5, ResultType.NUMBER),
    UNION("|", 6, ResultType.NODES);

    final String token;
    final int precedence;
    final ResultType result;

    Operator(String token, int precedence, ResultType result) {
      this.token = token;
      this.precedence = precedence;
      this.result = result;
    }
  }
}
