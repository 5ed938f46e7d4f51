package io.lockstep.cli.files;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.lockstep.model.Limits;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/** Reads JSON, and forgives the comments and trailing commas that people leave in it. */
final class JsonItems {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxStringLength(Limits.SET_BYTES).build())
          .build();

  private final JsonParser in;
  private final Size size = new Size();

  private JsonItems(JsonParser in) {
    this.in = in;
  }

  static Item read(String text) throws Mistake {
    try (JsonParser in = JSON.createParser(text)) {
      return new JsonItems(in).document();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Item document() throws IOException, Mistake {
    try {
      Item root = in.nextToken() == null ? new Item.Nothing(1) : item(1);
      if (in.nextToken() != null) {
        throw new Mistake(line(), "malformed JSON: more follows the value");
      }
      return root;
    } catch (JsonProcessingException e) {
      // The rest of Jackson's message is advice to programmers.
      String reason =
          String.valueOf(e.getOriginalMessage())
              .split(" \\((start marker|for \\w+ starting|not recog)|: enable|, from `|\n", 2)[0];
      throw new Mistake(Math.max(1, in.currentLocation().getLineNr()), "malformed JSON: " + reason);
    }
  }

  private Item item(int depth) throws IOException, Mistake {
    int line = line();
    size.add(line, 1, 0);
    if (in.hasToken(JsonToken.VALUE_NULL)) {
      return new Item.Nothing(line);
    }
    if (in.currentToken().isScalarValue()) {
      return new Item.Scalar(line, in.getText(), !in.hasToken(JsonToken.VALUE_STRING));
    }
    Size.requireDepth(line, depth);
    if (in.hasToken(JsonToken.START_ARRAY)) {
      List<Item> items = new ArrayList<>();
      while (in.nextToken() != JsonToken.END_ARRAY) {
        items.add(item(depth + 1));
      }
      return new Item.Sequence(line, List.copyOf(items));
    }
    Members members = new Members();
    while (in.nextToken() != JsonToken.END_OBJECT) {
      int nameLine = line();
      String name = in.currentName();
      size.add(nameLine, 1, 0);
      in.nextToken();
      members.add(new Item.Member(nameLine, name, item(depth + 1)));
    }
    return members.mapping(line);
  }

  private int line() {
    return in.currentTokenLocation().getLineNr();
  }
}
