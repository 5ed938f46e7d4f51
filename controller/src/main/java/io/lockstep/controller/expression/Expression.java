package io.lockstep.controller.expression;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.navigation.CelNavigableAst;
import dev.cel.common.navigation.CelNavigableExpr;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelEvaluationListener;
import dev.cel.runtime.CelRuntime;
import dev.cel.runtime.CelUnknownSet;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A compiled expression. CEL's values are Java's: {@code String}, {@code Long}, {@code Double},
 * {@code Boolean}, and lists and maps of them.
 */
public final class Expression {
  private final String source;
  private final CelAbstractSyntaxTree tree;
  private final CelRuntime.Program program;
  private final EvaluationBudget.Bounds bounds;
  private final BitSet compared;

  /** The parts of the name if the expression is only one, such as vars.mtu; otherwise empty. */
  private final List<String> dottedName;

  Expression(
      String source,
      CelAbstractSyntaxTree tree,
      CelRuntime.Program program,
      int maxIterations,
      long maxBuilt) {
    this.source = source;
    this.tree = tree;
    this.program = program;
    List<CelExpr> parts = parts(tree);
    this.bounds = new EvaluationBudget.Bounds(maxIterations, maxBuilt, parts);
    this.compared = ComparisonCheck.operands(parts);
    this.dottedName =
        ExpressionErrors.nameOf(tree.getExpr())
            .map(name -> List.of(name.split("\\.", -1)))
            .orElse(List.of());
  }

  public String source() {
    return source;
  }

  /** The texts that are compared with these variables, such as DOWN in {@code after != "DOWN"}. */
  public List<String> textsComparedWith(Collection<String> variables) {
    return ComparisonCheck.textsComparedWith(parts(tree), variables);
  }

  private static List<CelExpr> parts(CelAbstractSyntaxTree tree) {
    return CelNavigableAst.fromAst(tree).getRoot().allNodes().map(CelNavigableExpr::expr).toList();
  }

  /** Evaluates a condition. Any result but true or false is an error. */
  public boolean test(Map<String, ?> variables) throws BadInput {
    Object result = evaluate(variables);
    if (result instanceof Boolean answer) {
      return answer;
    }
    throw wrongResult(result, "true or false");
  }

  public Object evaluate(Map<String, ?> variables) throws BadInput {
    Object named = lookUp(variables);
    if (named != null) {
      return named;
    }
    EvaluationBudget budget = new EvaluationBudget(bounds);
    Object result;
    try {
      result = program.trace(variables, guard(budget));
    } catch (CelEvaluationException failure) {
      throw error(
          source,
          budget
              .exceeded()
              .orElseGet(
                  () -> ExpressionErrors.describe(failure, tree, stepsUntilFailure(variables))));
    }
    if (result instanceof CelUnknownSet) {
      throw error(source, "one of its variables has no value");
    }
    return result;
  }

  /**
   * The error for a result of a type that the caller cannot use.
   *
   * @param wanted such as "a list"
   */
  public BadInput wrongResult(Object result, String wanted) {
    return error(source, "it gives %s, not %s".formatted(ExpressionErrors.typeOf(result), wanted));
  }

  /**
   * Most expressions only name a variable, and the interpreter is many times slower at that.
   * Returns null if the interpreter is needed, if only to report an error.
   */
  private @Nullable Object lookUp(Map<String, ?> variables) {
    Object value = dottedName.isEmpty() ? null : variables;
    for (String step : dottedName) {
      value = value instanceof Map<?, ?> map ? map.get(step) : null;
    }
    return value;
  }

  private CelEvaluationListener guard(EvaluationBudget budget) {
    ComparisonCheck comparisons = new ComparisonCheck(compared);
    return (step, result) -> {
      budget.callback(step, result);
      comparisons.callback(step, result);
    };
  }

  /**
   * CEL's error does not hold the values that caused it, so this evaluates again and records them.
   */
  private Map<Long, Object> stepsUntilFailure(Map<String, ?> variables) {
    CelEvaluationListener guard = guard(new EvaluationBudget(bounds));
    Map<Long, Object> results = new LinkedHashMap<>();
    try {
      program.trace(
          variables,
          (step, result) -> {
            guard.callback(step, result);
            results.remove(step.id());
            results.put(step.id(), result);
          });
    } catch (CelEvaluationException expected) {
      // This is the failure that is being described.
    }
    return results;
  }

  static BadInput error(String source, String reason) {
    return new BadInput("in " + ErrorText.quote(source.strip()) + ": " + reason);
  }
}
