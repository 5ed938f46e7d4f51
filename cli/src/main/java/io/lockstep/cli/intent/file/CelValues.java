package io.lockstep.cli.intent.file;

import dev.cel.common.values.NullValue;
import io.lockstep.cli.files.FileError;
import io.lockstep.cli.files.FileNode;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Converts between the values of files and those of CEL, which are plain Java objects. */
final class CelValues {
  private static final Pattern WHOLE = Pattern.compile("0|-?[1-9][0-9]{0,18}");
  private static final Pattern DECIMAL = Pattern.compile("-?(0|[1-9][0-9]{0,18})\\.[0-9]{1,18}");

  private CelValues() {}

  static Object of(FileNode node) {
    if (node instanceof FileNode.Scalar scalar) {
      boolean bare = scalar.form() == FileNode.Form.PLAIN || scalar.form() == FileNode.Form.LITERAL;
      return bare ? typed(scalar.text()) : scalar.text();
    } else if (node instanceof FileNode.Sequence sequence) {
      return sequence.items().stream().map(CelValues::of).toList();
    } else if (node instanceof FileNode.Mapping mapping) {
      Map<String, Object> members = new LinkedHashMap<>();
      mapping.members().forEach(member -> members.put(member.name(), of(member.value())));
      return members;
    }
    return NullValue.NULL_VALUE;
  }

  /** Returns null if a file cannot hold the value, as with a timestamp or infinity. */
  static @Nullable FileNode toNode(@Nullable Object value, int line, Scope scope) throws FileError {
    scope.count(line, value instanceof String text ? text.length() : 0);
    if (value instanceof String text) {
      return new FileNode.Scalar(line, text, FileNode.Form.QUOTED);
    } else if (value instanceof Double number) {
      return Double.isFinite(number)
          ? new FileNode.Scalar(line, text(number), FileNode.Form.LITERAL)
          : null;
    } else if (value instanceof Number || value instanceof Boolean) {
      return new FileNode.Scalar(line, value.toString(), FileNode.Form.LITERAL);
    } else if (value instanceof Collection<?> list) {
      return sequence(list, line, scope);
    } else if (value instanceof Map<?, ?> map) {
      return mapping(map, line, scope);
    }
    return value instanceof NullValue ? new FileNode.Nothing(line) : null;
  }

  private static @Nullable FileNode sequence(Collection<?> list, int line, Scope scope)
      throws FileError {
    List<FileNode> items = new ArrayList<>();
    for (Object each : list) {
      FileNode item = toNode(each, line, scope);
      if (item == null) {
        return null;
      }
      items.add(item);
    }
    return new FileNode.Sequence(line, items);
  }

  private static @Nullable FileNode mapping(Map<?, ?> map, int line, Scope scope) throws FileError {
    List<FileNode.Member> members = new ArrayList<>();
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      String name = String.valueOf(entry.getKey());
      scope.count(line, name.length());
      FileNode member = toNode(entry.getValue(), line, scope);
      if (member == null) {
        return null;
      }
      members.add(new FileNode.Member(line, name, member));
    }
    return new FileNode.Mapping(line, members);
  }

  /**
   * Unquoted text is a number only if the number prints as that text again, so {@code 010} and
   * {@code 1.10} reach a device as they were typed.
   */
  private static Object typed(String text) {
    if (WHOLE.matcher(text).matches() && new BigInteger(text).bitLength() < Long.SIZE) {
      return Long.valueOf(text);
    }
    if (DECIMAL.matcher(text).matches() && text(Double.parseDouble(text)).equals(text)) {
      return Double.valueOf(text);
    }
    return switch (text) {
      case "true", "True", "TRUE" -> true;
      case "false", "False", "FALSE" -> false;
      case "null" -> NullValue.NULL_VALUE;
      default -> text;
    };
  }

  private static String text(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }
}
