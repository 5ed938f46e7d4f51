package io.lockstep.model.schema;

import io.lockstep.model.Budget;
import io.lockstep.model.tree.Value;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Checks strings against their type's length and patterns, and gives them their one spelling. */
final class StringValueParser {
  private StringValueParser() {}

  static Value parse(LeafType.Text type, String text, Budget budget) throws TypeMismatch {
    check(type, characters(text), budget);
    CanonicalForm form = type.form();
    if (form == null) {
      return new Value.Text(text);
    }
    String canonical = form.canonical(text);
    if (canonical.equals(text) || fits(type, canonical, budget)) {
      return new Value.Text(canonical);
    }
    return new Value.Text(
        form.alternatives(text).stream()
            .filter(spelling -> fits(type, spelling, budget))
            .findFirst()
            .orElse(text));
  }

  private static boolean fits(LeafType.Text type, String text, Budget budget) {
    try {
      check(type, text, budget);
      return true;
    } catch (TypeMismatch refused) {
      return false;
    }
  }

  private static void check(LeafType.Text type, String text, Budget budget) throws TypeMismatch {
    length(type.length(), text.codePointCount(0, text.length()), "characters");
    for (LeafType.Match pattern : type.patterns()) {
      if (pattern.regex().matches(text, budget) == pattern.inverted()) {
        String rule = pattern.inverted() ? "must not match" : "does not match";
        throw new TypeMismatch(
            ErrorText.explained(
                rule + " the pattern '" + pattern.regex() + "'", pattern.message()));
      }
    }
  }

  static String characters(String text) throws TypeMismatch {
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      boolean control = c < ' ' && c != '\t' && c != '\n' && c != '\r';
      boolean surrogate = c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE;
      if (control || surrogate || c == 0xFFFE || c == 0xFFFF) {
        throw new TypeMismatch(String.format("holds U+%04X, which YANG allows in no string", c));
      }
      i += Character.charCount(c);
    }
    return text;
  }

  static void length(LeafType.@Nullable Bounds bounds, int length, String unit)
      throws TypeMismatch {
    if (bounds != null && !bounds.contains(BigDecimal.valueOf(length))) {
      throw new TypeMismatch(
          ErrorText.explained("must have a length of " + bounds + " " + unit, bounds.message()));
    }
  }
}
