package io.lockstep.controller.expression;

import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr;
import dev.cel.runtime.CelEvaluationListener;
import io.lockstep.model.schema.ErrorText;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fails a comparison of text with the number or boolean that the text spells, such as a label "1"
 * with 1. CEL calls those unequal without a word, and a condition would then be false unnoticed.
 * One instance watches one evaluation.
 */
final class ComparisonCheck implements CelEvaluationListener {
  private static final Set<String> OPERATORS = Set.of("_==_", "_!=_", "@in");
  private static final Pattern NUMBER = Pattern.compile("-?[0-9]{1,20}(\\.[0-9]{1,20})?");
  private static final Set<String> TRUE = Set.of("true", "yes", "on");
  private static final Set<String> FALSE = Set.of("false", "no", "off");

  private final BitSet operands;
  private final Map<Long, Object> values = new HashMap<>();

  ComparisonCheck(BitSet operands) {
    this.operands = operands;
  }

  /** The IDs of the arguments of an expression's comparisons. */
  static BitSet operands(List<CelExpr> steps) {
    BitSet ids = new BitSet();
    steps.stream()
        .filter(ComparisonCheck::compares)
        .flatMap(comparison -> comparison.call().args().stream())
        .forEach(argument -> ids.set((int) argument.id()));
    return ids;
  }

  /** The literal texts that an expression compares directly with one of these variables. */
  static List<String> textsComparedWith(List<CelExpr> steps, Collection<String> variables) {
    return steps.stream()
        .filter(ComparisonCheck::compares)
        .map(comparison -> comparison.call().args())
        .filter(
            sides ->
                sides.stream().anyMatch(side -> variables.contains(side.identOrDefault().name())))
        .flatMap(List::stream)
        .flatMap(side -> Stream.concat(Stream.of(side), side.listOrDefault().elements().stream()))
        .map(CelExpr::constantOrDefault)
        .filter(constant -> constant.getKind() == CelConstant.Kind.STRING_VALUE)
        .map(CelConstant::stringValue)
        .toList();
  }

  private static boolean compares(CelExpr expression) {
    return OPERATORS.contains(expression.callOrDefault().function());
  }

  @Override
  public void callback(CelExpr expression, Object result) {
    if (operands.isEmpty()) {
      return;
    }
    if (compares(expression)) {
      Object left = values.get(expression.call().args().get(0).id());
      Object right = values.get(expression.call().args().get(1).id());
      if (!expression.call().function().equals("@in")) {
        check(left, right);
      } else if (Boolean.FALSE.equals(result) && right instanceof Collection<?> items) {
        items.forEach(item -> check(left, item));
      } else if (Boolean.FALSE.equals(result) && right instanceof Map<?, ?> map) {
        // The keys of a file's maps are text, so only a number or a boolean can miss one this way.
        String spelled = String.valueOf(left);
        check(left, map.containsKey(spelled) ? spelled : null);
      }
    }
    if (operands.get((int) expression.id())) {
      values.put(expression.id(), result);
    }
  }

  private static void check(@Nullable Object left, @Nullable Object right) {
    if (left instanceof String text && right != null) {
      requireDistinct(text, right);
    } else if (right instanceof String text && left != null) {
      requireDistinct(text, left);
    }
  }

  private static void requireDistinct(String text, Object other) {
    boolean spellsIt =
        other instanceof Boolean flag
            ? (flag ? TRUE : FALSE).contains(text.toLowerCase(Locale.ROOT))
            : other instanceof Number number
                && NUMBER.matcher(text).matches()
                && Double.compare(Double.parseDouble(text), number.doubleValue()) == 0;
    if (spellsIt) {
      throw new IllegalArgumentException(
          "the text %s is compared with %s, and can never equal it; give both the same type"
              .formatted(ErrorText.quote(text), ExpressionErrors.typeOf(other)));
    }
  }
}
