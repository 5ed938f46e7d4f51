package io.lockstep.model.schema;

import io.lockstep.model.Limits;
import io.lockstep.model.tree.Value;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/** Reads integers and decimals exactly, never by way of a double. */
final class NumberParser {
  private static final Pattern WHOLE = Pattern.compile("[+-]?[0-9]+");
  private static final Pattern DECIMAL = Pattern.compile("[+-]?[0-9]+(\\.[0-9]+)?");

  private NumberParser() {}

  static Value whole(LeafType.Whole type, Scalar scalar) throws TypeMismatch {
    BigDecimal number = number(type, scalar, WHOLE);
    if (number.scale() > 0) {
      throw new TypeMismatch("is not a whole number");
    }
    inRange(type.range(), number);
    return type.signed()
        ? new Value.Signed(number.longValue(), type.bits())
        : new Value.Unsigned(number.longValue(), type.bits());
  }

  static Value decimal(LeafType.Decimal type, Scalar scalar) throws TypeMismatch {
    BigDecimal number = number(type, scalar, DECIMAL);
    int digits = type.fractionDigits();
    if (number.scale() > digits) {
      throw new TypeMismatch("has more than " + digits + " fraction digits");
    }
    inRange(type.range(), number);
    return new Value.Decimal(number.movePointRight(digits).longValue(), digits);
  }

  /**
   * Parses a number and strips its trailing zeros. An exponent may be huge, so nothing is scaled
   * before it is in range.
   */
  private static BigDecimal number(LeafType type, Scalar scalar, Pattern syntax)
      throws TypeMismatch {
    if (scalar.text().length() > Limits.NUMBER_LENGTH) {
      throw new TypeMismatch("is " + Limits.over(Limits.NUMBER_LENGTH, "characters in a number"));
    }
    String text = scalar.text().strip();
    if (scalar.form() != Scalar.Form.NUMBER && !syntax.matcher(text).matches()) {
      throw notNumber(type);
    }
    try {
      return new BigDecimal(text).stripTrailingZeros();
    } catch (NumberFormatException | ArithmeticException e) {
      throw notNumber(type);
    }
  }

  private static TypeMismatch notNumber(LeafType type) {
    return new TypeMismatch("is not a number of the type " + type.name());
  }

  private static void inRange(LeafType.Bounds range, BigDecimal number) throws TypeMismatch {
    if (!range.contains(number)) {
      throw new TypeMismatch(
          () -> ErrorText.explained("is outside the range " + range, range.message()));
    }
  }
}
