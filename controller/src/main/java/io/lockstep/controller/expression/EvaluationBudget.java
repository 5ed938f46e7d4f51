package io.lockstep.controller.expression;

import dev.cel.common.ast.CelExpr;
import dev.cel.common.values.CelByteString;
import dev.cel.runtime.CelEvaluationListener;
import io.lockstep.model.Limits;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Counts what one evaluation costs. CEL's own limit on iterations is not enough: a few dozen
 * iterations that each double a string would fill any heap, and CEL forgives an error, a limit
 * included, on one side of {@code ||} and {@code &&}.
 */
final class EvaluationBudget implements CelEvaluationListener {
  /** The hidden variable in which a macro such as {@code map} collects its result. */
  private static final String ACCUMULATOR = "@result";

  /** One expression's limits, and the IDs of its steps that count against them. */
  static final class Bounds {
    private final int iterations;
    private final long built;

    /** Each runs once in an iteration. */
    private final BitSet loopConditions = new BitSet();

    private final BitSet builders = new BitSet();

    Bounds(int iterations, long built, List<CelExpr> steps) {
      this.iterations = iterations;
      this.built = built;
      for (CelExpr step : steps) {
        builders.set((int) step.id(), builds(step));
        if (step.getKind() == CelExpr.ExprKind.Kind.COMPREHENSION) {
          loopConditions.set((int) step.comprehension().loopCondition().id());
        }
      }
    }
  }

  private final Bounds bounds;
  private int iterations;
  private long built;

  EvaluationBudget(Bounds bounds) {
    this.bounds = bounds;
  }

  /** Describes the limit that the evaluation met, if any. */
  Optional<String> exceeded() {
    if (built > bounds.built) {
      return Optional.of(Limits.over(bounds.built, "characters and items built by one expression"));
    }
    return iterations > bounds.iterations
        ? Optional.of(Limits.over(bounds.iterations, "iterations in one expression"))
        : Optional.empty();
  }

  @Override
  public void callback(CelExpr expression, Object result) {
    if (bounds.loopConditions.get((int) expression.id())) {
      iterations++;
    }
    if (bounds.builders.get((int) expression.id())) {
      charge(result);
    }
    if (exceeded().isPresent()) {
      throw new IllegalStateException("the evaluation is over a limit");
    }
  }

  /** A macro's result is not counted at each iteration, because its items already were. */
  private static boolean builds(CelExpr expression) {
    return switch (expression.getKind()) {
      case LIST, MAP -> true;
      case CALL ->
          !expression.call().function().equals("_[_]")
              && expression.call().args().stream()
                  .noneMatch(argument -> argument.identOrDefault().name().equals(ACCUMULATOR));
      default -> false;
    };
  }

  private void charge(Object value) {
    if (built > bounds.built) {
      return;
    }
    if (value instanceof String text) {
      built += text.length();
    } else if (value instanceof CelByteString bytes) {
      built += bytes.size();
    } else if (value instanceof Collection<?> items) {
      built += items.size();
      items.forEach(this::charge);
    } else if (value instanceof Map<?, ?> map) {
      charge(map.values());
    }
  }
}
