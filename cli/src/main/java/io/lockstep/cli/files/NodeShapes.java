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

/**
 * Reads a {@link FileNode} as a text, a list or a mapping, and reports an error if it is not one.
 */
public final class NodeShapes {
  /** Spaces from spreadsheets and web pages that {@link String#strip} does not remove. */
  private static final String INVISIBLE = "\u00a0\u2007\u202f\u200b\ufeff";

  private static final Pattern WORD_BREAK =
      Pattern.compile("[\\s\u00a0_-]+|(?<=[a-z])(?=[A-Z][a-z])");

  private NodeShapes() {}

  public static String trim(String text) {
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

  /** Normalizes a key, so that "Server Name", "server_name" and "serverName" are the same. */
  public static String keyword(String typed) {
    return WORD_BREAK.matcher(trim(typed)).replaceAll("-").toLowerCase(Locale.ROOT);
  }

  public static String text(FileNode node, String what) throws FileError {
    if (node instanceof FileNode.Scalar scalar) {
      return scalar.text();
    }
    throw new FileError(
        node.line(),
        what + (node instanceof FileNode.Nothing ? " has no value" : " must be a single value"));
  }

  /** Reads a list. A single value counts as a list of one, and a missing value as an empty list. */
  public static List<FileNode> list(FileNode node) {
    if (node instanceof FileNode.Sequence sequence) {
      return sequence.items();
    }
    return node instanceof FileNode.Nothing ? List.of() : List.of(node);
  }

  /** Reads a mapping of strings, or one string such as {@code role=leaf, site=ams}. */
  static Map<String, String> pairs(FileNode node, String what) throws FileError {
    Map<String, String> pairs = new LinkedHashMap<>();
    for (FileNode one : list(node)) {
      if (one instanceof FileNode.Mapping mapping) {
        for (FileNode.Member member : mapping.members()) {
          pairs.put(
              trim(member.name()), trim(text(member.value(), ErrorText.quote(member.name()))));
        }
      } else {
        try {
          pairs.putAll(KeyValuePairs.parse(text(one, what)));
        } catch (BadInput bad) {
          throw new FileError(one.line(), what + ": " + bad.getMessage());
        }
      }
    }
    return pairs;
  }

  /**
   * Returns a mapping's values by normalized key.
   *
   * @param known the allowed keys; a key that ends in s may also be written without the s
   */
  public static Map<String, FileNode> fields(FileNode node, String what, List<String> known)
      throws FileError {
    if (!(node instanceof FileNode.Mapping mapping)) {
      throw new FileError(
          node.line(), what + " must be a mapping, with keys from: " + String.join(", ", known));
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

  /** Keys that begin with x- are ignored, so that authors have a place for YAML anchors. */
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
