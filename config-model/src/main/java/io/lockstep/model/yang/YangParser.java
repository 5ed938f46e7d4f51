package io.lockstep.model.yang;

import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.TypoHints;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the text of one file into statements (RFC 7950, section 6), and drops the prose. */
final class YangParser {
  private static final int TAB_WIDTH = 8;

  private final String fileName;
  private final String text;
  private final Map<String, String> words = new HashMap<>();
  private int at;
  private int line = 1;
  private int oddSpaceLine;

  YangParser(String fileName, String text) {
    this.fileName = fileName;
    this.text = text.replace("\r\n", "\n");
    at = text.startsWith("\uFEFF") ? 1 : 0;
  }

  Statement parse() throws BadInput {
    skipSpace();
    if (!text.startsWith("module", at) && !text.startsWith("submodule", at)) {
      throw error("not a YANG module: it must begin with \"module\" or \"submodule\"");
    }
    Statement root = statement(null, 0, false);
    if (at < text.length()) {
      throw error("there is text after the end of the " + root.keyword);
    }
    return root;
  }

  /** The first line with a space that YANG does not know, such as a no-break one; or 0. */
  int oddSpaceLine() {
    return oddSpaceLine;
  }

  private Statement statement(@Nullable Statement parent, int depth, boolean inExtension)
      throws BadInput {
    if (depth > Limits.STATEMENT_DEPTH) {
      throw error("the model nests too deeply: " + Limits.over(Limits.STATEMENT_DEPTH, "levels"));
    }
    int firstLine = line;
    String keyword = shared(unquoted());
    boolean foreign = inExtension || keyword.indexOf(':') > 0;
    if (keyword.isEmpty()) {
      throw error("expected a statement, and found " + found());
    } else if (!foreign && !Grammar.KEYWORDS.contains(keyword)) {
      throw error(
          ErrorText.quote(keyword)
              + " is no YANG statement"
              + TypoHints.hint(keyword, Grammar.KEYWORDS));
    }
    skipSpace();
    Statement statement =
        new Statement(keyword, argument(!Grammar.PROSE.contains(keyword)), firstLine, parent);
    if (take('{')) {
      List<Statement> children = new ArrayList<>();
      while (!take('}')) {
        if (at == text.length()) {
          throw error("the file ends inside the " + keyword + " of line " + firstLine);
        }
        Statement child = statement(statement, depth + 1, foreign);
        if (!Grammar.PROSE.contains(child.keyword)) {
          children.add(child);
        }
      }
      statement.children = List.copyOf(children);
    } else if (!take(';')) {
      throw error("expected ; or { to end the " + keyword + ", and found " + found());
    }
    return statement;
  }

  private String argument(boolean kept) throws BadInput {
    if (!atQuote()) {
      String word = unquoted();
      skipSpace();
      return shared(word);
    }
    StringBuilder joined = new StringBuilder();
    do {
      if (!atQuote()) {
        throw error("expected a quoted string after +, and found " + found());
      }
      int open = at;
      skipQuoted();
      if (kept && text.charAt(open) == '"') {
        appendDoubleQuoted(open, joined);
      } else if (kept) {
        joined.append(text, open + 1, at - 1);
      }
      skipSpace();
    } while (take('+'));
    return shared(joined.toString());
  }

  private String unquoted() {
    int start = at;
    while (at < text.length() && !endsWord(text.charAt(at), at == start)) {
      at++;
    }
    return text.substring(start, at);
  }

  private boolean endsWord(char c, boolean first) {
    return isSpace(c)
        || c == ';'
        || c == '{'
        || c == '}'
        || c == '"'
        || (c == '\'' && first)
        || (c == '/' && text.startsWith("/*", at));
  }

  private void skipQuoted() throws BadInput {
    char quote = text.charAt(at);
    int end = at + 1;
    while (end < text.length() && text.charAt(end) != quote) {
      end += quote == '"' && text.charAt(end) == '\\' ? 2 : 1;
    }
    if (end >= text.length()) {
      throw error("a string is never closed");
    }
    moveTo(end + 1);
  }

  /**
   * Appends a double-quoted string without the indentation around its line breaks. An unknown
   * escape stays, as in YANG 1.0.
   */
  private void appendDoubleQuoted(int open, StringBuilder out) {
    int indent = -1;
    int solid = out.length();
    for (int i = open + 1; i < at - 1; i++) {
      char c = text.charAt(i);
      int escape = c == '\\' ? "nt\"\\".indexOf(text.charAt(i + 1)) : -1;
      if (c == '\n') {
        out.setLength(solid);
        indent = indent < 0 ? columnAfter(open) : indent;
        for (int width = 0; width < indent && isBlank(text.charAt(i + 1)); i++) {
          width += text.charAt(i + 1) == '\t' ? TAB_WIDTH : 1;
        }
      }
      if (escape >= 0) {
        i++;
      }
      out.append(escape < 0 ? c : "\n\t\"\\".charAt(escape));
      solid = isBlank(c) ? solid : out.length();
    }
  }

  private int columnAfter(int position) {
    int column = 0;
    for (int i = position; i >= 0 && text.charAt(i) != '\n'; i--) {
      column += text.charAt(i) == '\t' ? TAB_WIDTH : 1;
    }
    return column;
  }

  private void skipSpace() throws BadInput {
    while (at < text.length()) {
      char c = text.charAt(at);
      if (isSpace(c)) {
        oddSpaceLine = c > ' ' && oddSpaceLine == 0 ? line : oddSpaceLine;
        line += c == '\n' ? 1 : 0;
        at++;
      } else if (text.startsWith("//", at)) {
        int end = text.indexOf('\n', at);
        at = end < 0 ? text.length() : end;
      } else if (text.startsWith("/*", at)) {
        int end = text.indexOf("*/", at + 2);
        if (end < 0) {
          throw error("a comment is never closed");
        }
        moveTo(end + 2);
      } else {
        return;
      }
    }
  }

  private void moveTo(int position) {
    for (; at < position; at++) {
      line += text.charAt(at) == '\n' ? 1 : 0;
    }
  }

  private boolean take(char wanted) throws BadInput {
    if (at == text.length() || text.charAt(at) != wanted) {
      return false;
    }
    at++;
    skipSpace();
    return true;
  }

  private boolean atQuote() {
    return at < text.length() && (text.charAt(at) == '"' || text.charAt(at) == '\'');
  }

  private static boolean isBlank(char c) {
    return c == ' ' || c == '\t';
  }

  private static boolean isSpace(char c) {
    return c <= ' '
        ? c == ' ' || Character.isWhitespace(c)
        : c > '~' && (Character.isSpaceChar(c) || c == '\u200B' || c == '\uFEFF');
  }

  /** Interns a word, since a large file repeats a few thousand words a million times. */
  private String shared(String word) {
    String known = words.putIfAbsent(word, word);
    return known == null ? word : known;
  }

  private String found() {
    int end = at;
    while (end < text.length() && (end == at || !isSpace(text.charAt(end)))) {
      end++;
    }
    return end == at ? "the end of the file" : ErrorText.quote(text.substring(at, end));
  }

  private BadInput error(String what) {
    return new BadInput(fileName + ":" + line + ": " + what);
  }
}
