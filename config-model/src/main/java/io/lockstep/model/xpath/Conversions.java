package io.lockstep.model.xpath;

import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/** Converts between XPath's strings and numbers. */
final class Conversions {
  private static final Pattern NUMBER =
      Pattern.compile("\\s*+-?([0-9]++(\\.[0-9]*+)?|\\.[0-9]++)\\s*+");

  private Conversions() {}

  static double number(String text) {
    return NUMBER.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
  }

  static String string(double number) {
    return Double.isFinite(number)
        ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
        : Double.toString(number);
  }

  /** XPath's {@code round()}: halves go up, and NaN stays NaN. */
  static double round(double number) {
    return Math.floor(number + 0.5);
  }

  static void append(StringBuilder text, String more) {
    if (text.length() + more.length() > Limits.XPATH_RESULT) {
      throw new Budget.Spent(Limits.XPATH_RESULT, "characters in an XPath string");
    }
    text.append(more);
  }
}
