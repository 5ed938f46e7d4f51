package io.lockstep.cli.intent.file;

import io.lockstep.cli.files.FileError;
import io.lockstep.cli.files.FileNode;
import io.lockstep.cli.files.NodeShapes;
import io.lockstep.controller.expression.Expression;
import io.lockstep.model.BadInput;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An expression at one line of an intent file. */
final class FileExpression {
  private final int line;

  /** Null if it did not compile, in which case its intent is never rendered. */
  private @Nullable Expression compiled;

  FileExpression(String source, int line, Names names) {
    this.line = line;
    try {
      compiled = IntentLanguage.compile(source, names.defined());
    } catch (BadInput bad) {
      names.compileErrors().accept(located(bad));
    }
  }

  /** Reads the value of {@code if} or {@code in}, around which ${ } is optional. */
  static FileExpression bare(FileNode node, String key, Names names) throws FileError {
    String text = NodeShapes.trim(NodeShapes.text(node, "\"" + key + "\""));
    // YAML takes the ! of "if: ! x" for a tag, which would silently reverse the condition.
    if (node instanceof FileNode.Scalar scalar && scalar.form() == FileNode.Form.TAGGED) {
      throw new FileError(node.line(), "an expression that begins with ! needs quotes");
    }
    String source =
        text.startsWith("${")
            ? Interpolation.parse(text, node.line()).onlyExpression().orElse(text)
            : text;
    return new FileExpression(source, node.line(), names);
  }

  boolean test(Scope scope) throws FileError {
    try {
      return expression().test(scope.values());
    } catch (BadInput bad) {
      throw located(bad);
    }
  }

  /** Evaluates to a single value, a list or a map. */
  FileNode value(Scope scope) throws FileError {
    Object result = evaluate(scope);
    FileNode node = CelValues.toNode(result, line, scope);
    if (node == null || node instanceof FileNode.Nothing) {
      throw located(expression().wrongResult(result, "a value that a device can hold"));
    }
    return node;
  }

  /** Evaluates to a single value, as part of a text. */
  String text(Scope scope) throws FileError {
    Object result = evaluate(scope);
    if (CelValues.toNode(result, line, scope) instanceof FileNode.Scalar scalar) {
      return scalar.text();
    }
    throw located(expression().wrongResult(result, "text, a number or a boolean"));
  }

  /** Evaluates to what a loop runs over: a list's items, or a map's keys. */
  Collection<?> items(Scope scope) throws FileError {
    Object result = evaluate(scope);
    if (result instanceof Map<?, ?> map) {
      return map.keySet();
    }
    if (result instanceof Collection<?> list) {
      return list;
    }
    throw located(expression().wrongResult(result, "a list or a map"));
  }

  private Object evaluate(Scope scope) throws FileError {
    try {
      return expression().evaluate(scope.values());
    } catch (BadInput bad) {
      throw located(bad);
    }
  }

  private Expression expression() {
    return Objects.requireNonNull(compiled);
  }

  private FileError located(BadInput bad) {
    return new FileError(line, String.valueOf(bad.getMessage()));
  }
}
