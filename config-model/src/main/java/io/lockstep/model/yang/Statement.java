package io.lockstep.model.yang;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.schema.ErrorText;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One statement of a YANG file, with those inside it. Equal only to itself. */
final class Statement {
  /** The keyword, with its prefix if the statement is an extension. */
  final String keyword;

  /** The argument without quotes and escapes, or empty. */
  final String argument;

  final int line;
  final @Nullable Statement parent;
  List<Statement> children = List.of();
  private @Nullable SourceFile file;

  Statement(String keyword, String argument, int line, @Nullable Statement parent) {
    this.keyword = keyword;
    this.argument = argument;
    this.line = line;
    this.parent = parent;
  }

  /** The file in which it is written, and so whose prefixes it uses. */
  SourceFile file() {
    return parent == null ? requireNonNull(file) : parent.file();
  }

  void isRootOf(SourceFile owner) {
    file = owner;
  }

  String place() {
    return file().fileName() + ":" + line;
  }

  boolean is(String wanted) {
    return keyword.equals(wanted);
  }

  boolean isExtension() {
    return keyword.indexOf(':') >= 0;
  }

  /** Whether it is an extension of this name, from whichever module. */
  boolean isExtension(String name) {
    return isExtension() && localPart(keyword).equals(name);
  }

  @Nullable Statement first(String wanted) {
    return first(children, wanted);
  }

  List<Statement> all(String wanted) {
    return all(children, wanted);
  }

  Statement require(String wanted) {
    Statement found = first(wanted);
    if (found == null) {
      throw new StatementError(this, keyword + " " + argument + " has no " + wanted);
    }
    return found;
  }

  /** The argument of the first substatement with a keyword, or empty. */
  String text(String wanted) {
    Statement found = first(wanted);
    return found == null ? "" : found.argument;
  }

  boolean asBoolean() {
    return switch (argument.strip()) {
      case "true" -> true;
      case "false" -> false;
      default -> throw badArgument("true or false");
    };
  }

  long asNumber(long least, long most) {
    try {
      long number = Long.parseLong(argument.strip());
      if (least <= number && number <= most) {
        return number;
      }
    } catch (NumberFormatException e) {
      throw badArgument("a whole number");
    }
    throw badArgument("a number from " + least + " to " + most);
  }

  StatementError badArgument(String expected) {
    return new StatementError(
        this, keyword + " takes " + expected + ", not " + ErrorText.quote(argument));
  }

  static @Nullable Statement first(List<Statement> among, String keyword) {
    for (Statement each : among) {
      if (each.is(keyword)) {
        return each;
      }
    }
    return null;
  }

  static List<Statement> all(List<Statement> among, String keyword) {
    List<Statement> found = new ArrayList<>(0);
    for (Statement each : among) {
      if (each.is(keyword)) {
        found.add(each);
      }
    }
    return found;
  }

  /** The name in {@code prefix:name}; a name without a prefix is returned as it is. */
  static String localPart(String name) {
    return name.substring(name.indexOf(':') + 1).strip();
  }

  static String oneLine(String prose) {
    return prose.isEmpty() ? prose : prose.strip().replaceAll("\\s+", " ");
  }
}
