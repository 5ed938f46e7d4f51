package io.lockstep.model.input;

import io.lockstep.model.Limits;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Scalar;
import io.lockstep.model.schema.Scalar.Form;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.schema.ValueParser;
import io.lockstep.model.tree.Value;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Reads scalars that clients and devices spell otherwise than RFC 7951 does. Another spelling is
 * tried only after the leaf's type has refused the scalar as written, so it never changes the
 * meaning of a valid value.
 */
final class ScalarSpellings {
  private static final Pattern HEXADECIMAL = Pattern.compile("0x[0-9a-f]{1,16}");
  private static final Pattern EMPTY_IN_TEXT = Pattern.compile("\\[\\s*null\\s*]|\\{\\s*}");

  private ScalarSpellings() {}

  /** A device's value. If no spelling fits, the error is about the value as it was written. */
  static Value fromDevice(ValueParser parser, SchemaNode leaf, Scalar scalar) throws TypeMismatch {
    SecretMasks.check(leaf, scalar);
    try {
      return parser.parse(leaf, scalar);
    } catch (TypeMismatch mismatch) {
      if (scalar.text().length() > Limits.NUMBER_LENGTH) {
        throw mismatch;
      }
      Stream<String> texts = builtInTypes(leaf.type()).flatMap(type -> respelled(type, scalar));
      return firstThatFits(parser, leaf, texts.map(Scalar::untyped).toList(), mismatch);
    }
  }

  /**
   * A value in JSON from a client. Clients without the model, such as gnmic, send the text 100 or
   * true without quotes.
   */
  static Value fromClient(ValueParser parser, SchemaNode leaf, Scalar scalar) throws TypeMismatch {
    try {
      return parser.parse(leaf, scalar);
    } catch (TypeMismatch mismatch) {
      boolean unquoted = scalar.form() == Form.NUMBER || scalar.form() == Form.BOOLEAN;
      if (!unquoted || builtInTypes(leaf.type()).noneMatch(LeafType.Text.class::isInstance)) {
        throw mismatch;
      }
      return parser.parse(leaf, new Scalar(Form.STRING, scalar.text()));
    }
  }

  /** Whether the leaf can have the type empty, whose value devices write as null or {}. */
  static boolean mayBeEmpty(SchemaNode leaf) {
    return leaf.hasType() && builtInTypes(leaf.type()).anyMatch(LeafType.Empty.class::isInstance);
  }

  /** Whether a device's false means that the leaf is not set, as it does in ygot's structs. */
  static boolean isUnsetWhenFalse(SchemaNode leaf) {
    return leaf.hasType() && leaf.type() instanceof LeafType.Empty;
  }

  private static Value firstThatFits(
      ValueParser parser, SchemaNode leaf, List<Scalar> spellings, TypeMismatch otherwise)
      throws TypeMismatch {
    if (spellings.isEmpty()) {
      throw otherwise;
    }
    try {
      return parser.parse(leaf, spellings.get(0));
    } catch (TypeMismatch next) {
      return firstThatFits(parser, leaf, spellings.subList(1, spellings.size()), otherwise);
    }
  }

  private static Stream<LeafType> builtInTypes(LeafType type) {
    return type.members().stream()
        .flatMap(
            member ->
                member instanceof LeafType.Reference reference
                    ? builtInTypes(reference.target())
                    : Stream.of(member));
  }

  private static Stream<String> respelled(LeafType type, Scalar scalar) {
    String text = folded(scalar.text());
    if (type instanceof LeafType.Bool) {
      return Stream.of(text.equals("1") ? "true" : text.equals("0") ? "false" : text);
    } else if (type instanceof LeafType.Enumeration enumeration) {
      List<String> names =
          enumeration.values().keySet().stream().filter(name -> folded(name).equals(text)).toList();
      return names.size() == 1 ? names.stream() : Stream.empty();
    } else if (type instanceof LeafType.Empty && EMPTY_IN_TEXT.matcher(text).matches()) {
      return Stream.of("");
    } else if (type instanceof LeafType.Whole && HEXADECIMAL.matcher(text).matches()) {
      return Stream.of(new BigInteger(text.substring(2), 16).toString());
    } else if (type instanceof LeafType.Decimal decimal && scalar.form() == Form.NUMBER) {
      return withoutFloatError(scalar.text(), decimal.fractionDigits());
    }
    return Stream.empty();
  }

  /** A decimal that has been through a float, such as 0.314 as 0.31400001049041748. */
  private static Stream<String> withoutFloatError(String text, int fractionDigits) {
    try {
      BigDecimal number = new BigDecimal(text);
      BigDecimal rounded = number.round(new MathContext(7, RoundingMode.HALF_EVEN));
      boolean isFloatError =
          Math.abs(number.scale()) < Limits.NUMBER_LENGTH
              && rounded.stripTrailingZeros().scale() <= fractionDigits
              && rounded.floatValue() == number.floatValue();
      return isFloatError
          ? Stream.of(rounded.stripTrailingZeros().toPlainString())
          : Stream.empty();
    } catch (NumberFormatException notANumber) {
      return Stream.empty();
    }
  }

  private static String folded(String text) {
    return text.strip().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
