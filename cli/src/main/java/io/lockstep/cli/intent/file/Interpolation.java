package io.lockstep.cli.intent.file;

import io.lockstep.cli.files.FileError;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A text split at its expressions, each of which is written ${ }. A doubled $ before the brace
 * makes it plain text.
 *
 * @param literals the texts before, between and after the expressions, so one more than those
 */
record Interpolation(List<String> literals, List<String> expressions) {
  static Interpolation parse(String text, int line) throws FileError {
    List<String> literals = new ArrayList<>();
    List<String> expressions = new ArrayList<>();
    StringBuilder literal = new StringBuilder();
    int at = 0;
    while (at < text.length()) {
      if (text.startsWith("$${", at)) {
        literal.append("${");
        at += 3;
      } else if (text.startsWith("${", at)) {
        int end = closingBrace(text, at + 2, line);
        literals.add(literal.toString());
        literal.setLength(0);
        expressions.add(text.substring(at + 2, end));
        at = end + 1;
      } else {
        literal.append(text.charAt(at++));
      }
    }
    literals.add(literal.toString());
    return new Interpolation(List.copyOf(literals), List.copyOf(expressions));
  }

  /** Returns the expression if the text is nothing else. */
  Optional<String> onlyExpression() {
    return literals.equals(List.of("", "")) ? Optional.of(expressions.get(0)) : Optional.empty();
  }

  List<FileExpression> compile(int line, Names names) {
    return expressions.stream().map(source -> new FileExpression(source, line, names)).toList();
  }

  /** Skips the braces of CEL's maps, and anything in its strings. */
  private static int closingBrace(String text, int from, int line) throws FileError {
    int depth = 0;
    int at = from;
    while (at < text.length()) {
      char c = text.charAt(at);
      if (c == '}' && depth == 0) {
        return at;
      }
      depth += c == '{' ? 1 : c == '}' ? -1 : 0;
      at = c == '"' || c == '\'' ? afterString(text, at) : at + 1;
    }
    throw new FileError(
        line,
        "a ${ has no }; write $${ for plain text, and put quotes around a value that holds \": \" or \" #\"");
  }

  private static int afterString(String text, int start) {
    String single = text.substring(start, start + 1);
    String quote = text.startsWith(single.repeat(3), start) ? single.repeat(3) : single;
    boolean raw = Character.toLowerCase(text.charAt(start - 1)) == 'r';
    int at = start + quote.length();
    while (at < text.length() && !text.startsWith(quote, at)) {
      at += !raw && text.charAt(at) == '\\' ? 2 : 1;
    }
    return at + quote.length();
  }
}
