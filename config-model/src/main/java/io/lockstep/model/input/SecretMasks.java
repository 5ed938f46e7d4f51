package io.lockstep.model.input;

import io.lockstep.model.schema.Scalar;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import java.util.regex.Pattern;

/** Recognizes the masks, such as asterisks, that devices show in place of a secret value. */
final class SecretMasks {
  private static final Pattern MASK =
      Pattern.compile(
          "\\*{3,64}|<(hidden|masked|redacted|removed)>|/\\* SECRET-DATA \\*/",
          Pattern.CASE_INSENSITIVE);

  private SecretMasks() {}

  static boolean isMask(String text) {
    return (text.startsWith("*") || text.startsWith("<") || text.startsWith("/*"))
        && MASK.matcher(text).matches();
  }

  /**
   * Fails if the value is a mask. A key never counts as a mask, since its entry needs it for a
   * name.
   */
  static void check(SchemaNode leaf, Scalar scalar) throws TypeMismatch {
    if (!leaf.isKey() && isMask(scalar.text())) {
      throw new TypeMismatch("the device shows only a mask of the value");
    }
  }
}
