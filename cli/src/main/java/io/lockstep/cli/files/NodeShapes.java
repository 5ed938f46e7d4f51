package io.lockstep.cli.files;

import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.TypoHints;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Takes an item as the shape that its place calls for, or says what belongs there. */
final class NodeShapes {
  /** Spreadsheets and web pages leave spaces that {@link String#strip} does not know. */
  private static final String INVISIBLE = "\u00a0\u2007\u202f\u200b\ufeff";

  private static final Pattern WORD_BREAK =
      Pattern.compile("[\\s\u00a0_-]+|(?<=[a-z])(?=[A-Z][a-z])");

  private NodeShapes() {}

  static String trim(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && isSpace(text.charAt(from))) {
      from++;
    }
    while (from < to && isSpace(text.charAt(to - 1))) {
      to--;
    }
    return text.substring(from, to);
  }

  /** One spelling for "Server Name", "server_name" and "serverName". */
  static String keyword(String typed) {
    return WORD_BREAK.matcher(trim(typed)).replaceAll("-").toLowerCase(Locale.ROOT);
  }

  static String text(FileNode item, String what) throws FileError {
    if (item instanceof FileNode.Scalar scalar) {
      return scalar.text();
    }
    throw new FileError(
        item.line(),
        what + (item instanceof FileNode.Nothing ? " has no value" : " must be a single value"));
  }

  /** One item counts as a list of one, and nothing as an empty one. */
  static List<FileNode> list(FileNode item) {
    if (item instanceof FileNode.Sequence sequence) {
      return sequence.items();
    }
    return item instanceof FileNode.Nothing ? List.of() : List.of(item);
  }

  /** A mapping of texts, or one text such as {@code role=leaf, site=ams}. */
  static Map<String, String> pairs(FileNode item, String what) throws FileError {
    Map<String, String> pairs = new LinkedHashMap<>();
    for (FileNode one : list(item)) {
      if (one instanceof FileNode.Mapping mapping) {
        for (FileNode.Member member : mapping.members()) {
          pairs.put(
              trim(member.name()), trim(text(member.value(), ErrorText.quote(member.name()))));
        }
      } else {
        try {
          pairs.putAll(Pairs.parse(text(one, what)));
        } catch (BadInput bad) {
          throw new FileError(one.line(), what + ": " + bad.getMessage());
        }
      }
    }
    return pairs;
  }

  /**
   * A mapping's values by keyword.
   *
   * @param known a keyword that ends in s may also be written without it
   */
  static Map<String, FileNode> fields(FileNode item, String what, List<String> known)
      throws FileError {
    if (!(item instanceof FileNode.Mapping mapping)) {
      throw new FileError(
          item.line(), what + " must be a mapping, with keys from: " + String.join(", ", known));
    }
    Map<String, FileNode> fields = new LinkedHashMap<>();
    for (FileNode.Member member : mapping.members()) {
      if (isExtension(member.name())) {
        continue;
      }
      String word = keyword(member.name());
      String key = known.contains(word) ? word : word + "s";
      if (!known.contains(key)) {
        throw unknownKey(member, what, known);
      }
      if (fields.put(key, member.value()) != null) {
        throw new FileError(member.line(), "\"" + key + "\" is given twice");
      }
    }
    return fields;
  }

  /** Keys that begin with x- are the writer's own, as a place for anchors. */
  static boolean isExtension(String name) {
    return name.startsWith("x-");
  }

  static FileError unknownKey(FileNode.Member member, String what, Collection<String> known) {
    String hint = TypoHints.hint(keyword(member.name()), known);
    return new FileError(
        member.line(),
        "%s has no key %s%s"
            .formatted(
                what,
                ErrorText.quote(member.name()),
                hint.isEmpty() ? "; it has: " + String.join(", ", known) : hint));
  }

  private static boolean isSpace(char c) {
    return Character.isWhitespace(c) || INVISIBLE.indexOf(c) >= 0;
  }
}
