package io.lockstep.controller.expression;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelIssue;
import dev.cel.common.CelValidationException;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.navigation.CelNavigableAst;
import dev.cel.common.navigation.CelNavigableExpr;
import dev.cel.common.values.NullValue;
import dev.cel.runtime.CelEvaluationException;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.TypoHints;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Rewrites CEL's errors for people who write configuration rather than programs. */
final class ExpressionErrors {
  private static final Pattern UNDECLARED = Pattern.compile("undeclared reference to '([^']*)'");
  private static final Pattern NO_OVERLOAD =
      Pattern.compile("found no matching overload for '([^']*)' applied to '([^']*)'");
  private static final Pattern POSITION = Pattern.compile("^evaluation error( at \\S+)?: ");
  private static final int KEYS_LISTED = 12;

  private ExpressionErrors() {}

  static String describe(
      CelValidationException invalid, String source, Collection<String> variables) {
    CelIssue issue = invalid.getErrors().get(0);
    String message = issue.getMessage();
    Matcher undeclared = UNDECLARED.matcher(message);
    if (undeclared.lookingAt()) {
      String name = undeclared.group(1);
      return Pattern.compile("\\b" + Pattern.quote(name) + "\\s*\\(").matcher(source).find()
          ? "there is no function " + ErrorText.quote(name)
          : ErrorText.quote(name) + " is not defined" + choices(name, variables, "the names are");
    }
    Matcher overload = NO_OVERLOAD.matcher(message);
    if (overload.lookingAt()) {
      return "%s does not work on %s".formatted(operator(overload.group(1)), overload.group(2));
    }
    if (message.contains("limit")) {
      return message;
    }
    return message.contains("<EOF>'") && !message.contains("expecting <EOF>")
        ? "the expression is incomplete"
        : "at character %d: %s"
            .formatted(
                issue.getSourceLocation().getColumn() + 1, message.split(" expecting ", 2)[0]);
  }

  /**
   * The step that failed is the parent of the last step that succeeded.
   *
   * @param results the result of each step by its ID, in the order of evaluation
   */
  static String describe(
      CelEvaluationException failure, CelAbstractSyntaxTree tree, Map<Long, Object> results) {
    long last = results.keySet().stream().reduce(-1L, (earlier, later) -> later);
    String message = withoutPosition(failure);
    return CelNavigableAst.fromAst(tree)
        .getRoot()
        .allNodes()
        .filter(node -> node.id() == last)
        .findFirst()
        .flatMap(CelNavigableExpr::parent)
        .flatMap(failed -> explain(failed.expr(), results, message))
        .orElse(message);
  }

  static String withoutPosition(CelEvaluationException failure) {
    Throwable cause = failure.getCause();
    if (cause instanceof IllegalArgumentException && cause.getMessage() != null) {
      return cause.getMessage();
    }
    return POSITION.matcher(String.valueOf(failure.getMessage())).replaceFirst("");
  }

  static String typeOf(Object value) {
    if (value instanceof String) {
      return "text";
    } else if (value instanceof Boolean) {
      return "a boolean";
    } else if (value instanceof Double) {
      return "a decimal number";
    } else if (value instanceof Number) {
      return "a whole number";
    } else if (value instanceof Collection) {
      return "a list";
    } else if (value instanceof Map) {
      return "a map";
    } else if (value instanceof Optional) {
      return "an optional value";
    }
    return value instanceof NullValue ? "null" : "a value of another type";
  }

  private static Optional<String> explain(
      CelExpr failed, Map<Long, Object> results, String message) {
    if (failed.getKind() == CelExpr.ExprKind.Kind.SELECT) {
      return missingKey(failed.select().operand(), failed.select().field(), results, message);
    }
    if (failed.getKind() != CelExpr.ExprKind.Kind.CALL) {
      return Optional.empty();
    }
    CelExpr.CelCall call = failed.call();
    List<Object> arguments =
        Stream.concat(call.target().stream(), call.args().stream())
            .flatMap(argument -> Stream.ofNullable(results.get(argument.id())))
            .toList();
    if (message.contains("overload") && message.contains("'" + call.function() + "'")) {
      return Optional.of(
          "%s does not work on %s"
              .formatted(
                  operator(call.function()),
                  arguments.stream()
                      .map(ExpressionErrors::typeOf)
                      .collect(Collectors.joining(" and "))));
    }
    return call.function().equals("_[_]") && arguments.size() == 2
        ? missingKey(call.args().get(0), String.valueOf(arguments.get(1)), results, message)
        : Optional.empty();
  }

  private static Optional<String> missingKey(
      CelExpr operand, String key, Map<Long, Object> results, String message) {
    Object value = results.get(operand.id());
    if (value == null || !message.contains(key)) {
      return Optional.empty();
    }
    String missing = nameOf(operand).orElse("the value") + " has no " + ErrorText.quote(key);
    if (value instanceof Map<?, ?> map) {
      List<String> keys = map.keySet().stream().map(String::valueOf).toList();
      return Optional.of(
          keys.contains(key)
              ? missing + " of that type; convert the key with string() or int()"
              : missing + choices(key, keys, "it has"));
    }
    return Optional.of(
        value instanceof Collection<?> items
            ? missing + ": it is a list of " + items.size()
            : missing + ": it is " + typeOf(value));
  }

  /** Returns a name such as {@code vars.bgp}, if the expression is nothing more. */
  static Optional<String> nameOf(CelExpr expression) {
    return switch (expression.getKind()) {
      case IDENT -> Optional.of(expression.ident().name());
      case SELECT ->
          nameOf(expression.select().operand())
              .filter(
                  parent ->
                      !expression.select().testOnly() && !expression.select().field().contains("."))
              .map(parent -> parent + "." + expression.select().field());
      default -> Optional.empty();
    };
  }

  private static String choices(String typed, Collection<String> names, String introduction) {
    String hint = TypoHints.hint(typed, names);
    if (!hint.isEmpty() || names.isEmpty() || names.size() > KEYS_LISTED) {
      return hint;
    }
    return "; " + introduction + ": " + names.stream().sorted().collect(Collectors.joining(", "));
  }

  /** CEL names its operators like {@code _+_} and {@code @in}. */
  private static String operator(String function) {
    return function.replaceAll("[_@]", "");
  }
}
