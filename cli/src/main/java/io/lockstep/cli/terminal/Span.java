package io.lockstep.cli.terminal;

import java.util.HexFormat;

/** A piece of one line. Its text is made harmless here, so no caller can forget to. */
public record Span(Style style, String text) {
  public Span {
    text = harmless(text);
  }

  public static Span plain(String text) {
    return new Span(Style.PLAIN, text);
  }

  /** Spells out what a terminal would obey instead of show: controls, and changes of direction. */
  static String harmless(String text) {
    StringBuilder shown = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '\n') {
        shown.append("\\n");
      } else if (c == '\t') {
        shown.append("\\t");
      } else if (isCommand(c)) {
        shown.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        shown.append(c);
      }
    }
    return shown.toString();
  }

  private static boolean isCommand(char c) {
    return Character.isISOControl(c)
        || c == 0x061c
        || c == 0x200e
        || c == 0x200f
        || (c >= 0x2028 && c <= 0x202e)
        || (c >= 0x2066 && c <= 0x2069);
  }

  /** The columns that the text takes: none for an accent, two for an ideograph. */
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
