package io.lockstep.cli.terminal;

import java.util.HexFormat;

/**
 * A styled piece of one line. The constructor escapes control characters, so no caller can forget
 * to.
 */
public record Span(Style style, String text) {
  public Span {
    text = escaped(text);
  }

  public static Span plain(String text) {
    return new Span(Style.PLAIN, text);
  }

  /**
   * Escapes what a terminal would interpret instead of show: control and bidirectional characters.
   */
  static String escaped(String text) {
    int first = 0;
    while (first < text.length() && !isControl(text.charAt(first))) {
      first++;
    }
    if (first == text.length()) {
      return text;
    }
    StringBuilder shown = new StringBuilder(text.length()).append(text, 0, first);
    for (int i = first; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '\n') {
        shown.append("\\n");
      } else if (c == '\t') {
        shown.append("\\t");
      } else if (isControl(c)) {
        shown.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        shown.append(c);
      }
    }
    return shown.toString();
  }

  private static boolean isControl(char c) {
    return Character.isISOControl(c)
        || c == 0x061c
        || c == 0x200e
        || c == 0x200f
        || (c >= 0x2028 && c <= 0x202e)
        || (c >= 0x2066 && c <= 0x2069);
  }

  /** The text's width in columns. A combining accent takes none, and an ideograph takes two. */
  int width() {
    return text.codePoints().map(Span::width).sum();
  }

  private static int width(int codePoint) {
    if (codePoint < 0x300) {
      return 1;
    }
    if (Character.getType(codePoint) == Character.NON_SPACING_MARK) {
      return 0;
    }
    boolean kana = codePoint >= 0x3040 && codePoint <= 0x30ff;
    boolean hangul = codePoint >= 0xac00 && codePoint <= 0xd7a3;
    return kana || hangul || Character.isIdeographic(codePoint) ? 2 : 1;
  }
}
