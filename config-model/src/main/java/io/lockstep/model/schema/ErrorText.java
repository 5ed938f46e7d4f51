package io.lockstep.model.schema;

/** Formats values and rules for error messages. */
public final class ErrorText {
  private static final int SHOWN_CHARACTERS = 80;

  private ErrorText() {}

  /** A leaf's value in quotes, or a placeholder if the leaf is secret. */
  public static String show(SchemaNode leaf, String text) {
    return leaf.secret() ? "the value" : quote(text);
  }

  /** Foreign text for a message: in quotes, short, and on one line. */
  public static String quote(String text) {
    StringBuilder shown = new StringBuilder("\"");
    text.codePoints()
        .limit(SHOWN_CHARACTERS)
        .forEach(
            c -> {
              if (Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE) {
                shown.append(String.format("\\u%04x", c));
              } else {
                shown.appendCodePoint(c);
              }
            });
    boolean cut = text.codePointCount(0, text.length()) > SHOWN_CHARACTERS;
    return shown.append(cut ? "...\"" : "\"").toString();
  }

  /** Lockstep's description of a rule, followed by the model's error-message if there is one. */
  public static String explained(String rule, String errorMessage) {
    return errorMessage.isEmpty() ? rule : rule + ": " + errorMessage;
  }
}
