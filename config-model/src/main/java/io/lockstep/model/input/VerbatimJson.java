package io.lockstep.model.input;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.google.protobuf.ByteString;
import io.lockstep.model.schema.Scalar;
import io.lockstep.model.tree.Value;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A JSON value as it was written, without its white space.
 *
 * @param masked whether a string in it is one of the {@link SecretMasks}
 */
record VerbatimJson(Value.Json json, boolean masked) {
  // YAML allows more forms of number than JSON does.
  private static final Pattern JSON_NUMBER =
      Pattern.compile("-?(0|[1-9][0-9]*)(\\.[0-9]+)?([eE][+-]?[0-9]+)?");

  /**
   * Starts on a value's first token and ends on its last. Numbers are copied as text, which also
   * avoids expanding a huge exponent.
   */
  static VerbatimJson copy(JsonParser in) throws IOException {
    ByteString.Output text = ByteString.newOutput();
    boolean masked = false;
    try (JsonGenerator out = ValueReader.JSON.createGenerator(text)) {
      int depth = 0;
      do {
        JsonToken token = in.currentToken();
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
        masked |= token == JsonToken.VALUE_STRING && SecretMasks.isMask(in.getText());
        if (!token.isNumeric()) {
          out.copyCurrentEvent(in);
        } else if (JSON_NUMBER.matcher(in.getText()).matches()) {
          out.writeNumber(in.getText());
        } else {
          out.writeString(in.getText());
        }
      } while (depth > 0 && in.nextToken() != null);
    }
    return new VerbatimJson(new Value.Json(text.toByteString().toStringUtf8()), masked);
  }

  /**
   * Builds JSON from scalars that were parsed from JSON: an array of them, or the single scalar.
   */
  static VerbatimJson of(List<Scalar> scalars, boolean array) {
    String members = scalars.stream().map(VerbatimJson::text).collect(Collectors.joining(","));
    return new VerbatimJson(
        new Value.Json(array ? "[" + members + "]" : members),
        scalars.stream().anyMatch(scalar -> SecretMasks.isMask(scalar.text())));
  }

  private static String text(Scalar scalar) {
    return switch (scalar.form()) {
      case NUMBER, BOOLEAN -> scalar.text();
      case EMPTY -> "[null]";
      case STRING, BYTES, UNTYPED ->
          '"' + new String(JsonStringEncoder.getInstance().quoteAsString(scalar.text())) + '"';
    };
  }

  /** Returns null if writing the JSON back would overwrite a real value with a mask. */
  Value.@Nullable Json toWriteBack() {
    return masked ? null : json;
  }
}
