package io.lockstep.cli.terminal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.PrettyPrinter;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import io.lockstep.model.Limits;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A JSON value to print, which writes itself to Jackson's streaming generator. */
@FunctionalInterface
public interface Json {
  JsonFactory FACTORY =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder().maxStringLength(Limits.SET_BYTES).build())
          .build();

  Json NULL = JsonGenerator::writeNull;

  void write(JsonGenerator out) throws IOException;

  static ObjectBuilder object() {
    return new ObjectBuilder();
  }

  static <T> Json array(Collection<T> items, Function<T, Json> each) {
    return out -> {
      out.writeStartArray();
      for (T item : items) {
        each.apply(item).write(out);
      }
      out.writeEndArray();
    };
  }

  static Json of(String text) {
    return out -> out.writeString(text);
  }

  static Json of(long number) {
    return out -> out.writeNumber(Long.toUnsignedString(number));
  }

  static Json strings(Collection<String> texts) {
    return array(texts, Json::of);
  }

  static Json strings(Map<String, String> texts) {
    ObjectBuilder members = object();
    new TreeMap<>(texts).forEach(members::put);
    return members;
  }

  /** Embeds text that is already JSON; empty text becomes null. Numbers keep all their digits. */
  static Json embedded(String json) {
    if (json.isEmpty()) {
      return NULL;
    }
    return out -> {
      try (JsonParser in = FACTORY.createParser(json)) {
        for (JsonToken token = in.nextToken(); token != null; token = in.nextToken()) {
          if (token.isNumeric()) {
            out.writeNumber(in.getText());
          } else {
            out.copyCurrentEvent(in);
          }
        }
      }
    };
  }

  /**
   * Prints indented JSON. The terminal's escapes for control characters are valid JSON escapes, so
   * the value does not change.
   */
  default void print(Terminal terminal) {
    Separators separators =
        Separators.createDefaultInstance()
            .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
            .withObjectEmptySeparator("")
            .withArrayEmptySeparator("");
    DefaultIndenter indenter = new DefaultIndenter("  ", "\n");
    terminal.printLines(
        "",
        text(
            new DefaultPrettyPrinter(separators)
                .withObjectIndenter(indenter)
                .withArrayIndenter(indenter)));
  }

  default void printOnOneLine(Terminal terminal) {
    terminal.print(onOneLine());
  }

  default String onOneLine() {
    return text(null);
  }

  private String text(@Nullable PrettyPrinter layout) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text).setPrettyPrinter(layout)) {
      write(out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** An object, whose members keep their order. */
  final class ObjectBuilder implements Json {
    private final Map<String, Json> members = new LinkedHashMap<>();

    private ObjectBuilder() {}

    public ObjectBuilder put(String name, Json value) {
      members.put(name, value);
      return this;
    }

    public ObjectBuilder put(String name, String text) {
      return put(name, of(text));
    }

    public ObjectBuilder put(String name, long number) {
      return put(name, of(number));
    }

    public ObjectBuilder put(String name, boolean flag) {
      return put(name, out -> out.writeBoolean(flag));
    }

    /** Puts null for an empty string, which is how the API says "none". */
    public ObjectBuilder optional(String name, String text) {
      return put(name, text.isEmpty() ? NULL : of(text));
    }

    /** Puts null for 0. */
    public ObjectBuilder optional(String name, long number) {
      return put(name, number == 0 ? NULL : of(number));
    }

    @Override
    public void write(JsonGenerator out) throws IOException {
      out.writeStartObject();
      for (Map.Entry<String, Json> member : members.entrySet()) {
        out.writeFieldName(member.getKey());
        member.getValue().write(out);
      }
      out.writeEndObject();
    }
  }
}
