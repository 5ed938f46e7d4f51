package io.lockstep.cli.files;

import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Reads {@code KEY=VALUE} pairs from one text. */
public final class KeyValuePairs {
  private KeyValuePairs() {}

  /**
   * Pairs are separated by commas, semicolons or line breaks, or by spaces if every word has a =.
   */
  public static Map<String, String> parse(String text) throws BadInput {
    Map<String, String> pairs = new LinkedHashMap<>();
    for (String part : text.split("[,;\n]", -1)) {
      List<String> words = List.of(NodeShapes.trim(part).split("\\s+", -1));
      boolean several = words.stream().allMatch(word -> word.indexOf('=') > 0);
      for (String pair : several ? words : List.of(NodeShapes.trim(part))) {
        add(pairs, pair);
      }
    }
    return pairs;
  }

  private static void add(Map<String, String> pairs, String pair) throws BadInput {
    if (pair.isEmpty()) {
      return;
    }
    int equals = pair.indexOf('=');
    if (equals <= 0) {
      throw new BadInput(ErrorText.quote(pair) + " is not KEY=VALUE");
    }
    String key = NodeShapes.trim(pair.substring(0, equals));
    String value = NodeShapes.trim(pair.substring(equals + 1));
    if (!value.equals(Objects.requireNonNullElse(pairs.put(key, value), value))) {
      throw new BadInput(ErrorText.quote(key) + " is given twice");
    }
  }
}
