package io.lockstep.model.drift;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.common.net.InetAddresses;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Value;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Decides whether a device's value means the same as the intended value, despite its formatting.
 */
final class ValueEquivalence {
  private static final JsonFactory JSON = new JsonFactory();

  private static final Pattern MAC = Pattern.compile("\\p{XDigit}{2}(:\\p{XDigit}{2}){5}");
  private static final Pattern IPV6 = Pattern.compile("([\\p{XDigit}:.]+)((?:/\\d{1,3})?)");

  private ValueEquivalence() {}

  /**
   * Compares by text, because in a union a number that is returned as a string parses as another
   * member type.
   */
  static boolean areEquivalent(Name name, Value ours, Value theirs) {
    if (ours.equals(theirs)) {
      return true;
    }
    if (ours instanceof Value.Many a && theirs instanceof Value.Many b) {
      return texts(name, a).equals(texts(name, b));
    }
    if (ours instanceof Value.Json && theirs instanceof Value.Json) {
      return canonical(ours.text()).equals(canonical(theirs.text()));
    }
    return ours.text().equals(theirs.text()) || normalizedText(ours).equals(normalizedText(theirs));
  }

  /**
   * Normalizes MAC and IPv6 addresses. Devices reformat them even where the model says plain
   * string.
   */
  private static String normalizedText(Value value) {
    String text = value.text();
    if (!(value instanceof Value.Text) || text.indexOf(':') < 0) {
      return text;
    }
    if (MAC.matcher(text).matches()) {
      return text.toLowerCase(Locale.ROOT);
    }
    Matcher prefix = IPV6.matcher(text);
    return prefix.matches() && InetAddresses.isInetAddress(prefix.group(1))
        ? ":"
            + InetAddresses.toAddrString(InetAddresses.forString(prefix.group(1)))
            + prefix.group(2)
        : text;
  }

  private static List<String> texts(Name name, Value.Many list) {
    Stream<String> texts = list.values().stream().map(ValueEquivalence::normalizedText);
    return (name.kind() == Name.Kind.ORDERED_LEAF_LIST ? texts : texts.sorted()).toList();
  }

  /**
   * Normalizes JSON: members sorted, scalars as text. The depth was limited when the JSON was
   * parsed.
   */
  private static String canonical(String json) {
    try (JsonParser in = JSON.createParser(json)) {
      in.nextToken();
      return canonical(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String canonical(JsonParser in) throws IOException {
    JsonToken first = in.currentToken();
    if (!first.isStructStart()) {
      return in.getTextLength() + ":" + in.getText();
    }
    List<String> parts = new ArrayList<>();
    while (!in.nextToken().isStructEnd()) {
      String name = "";
      if (in.hasToken(JsonToken.FIELD_NAME)) {
        name = canonical(in);
        in.nextToken();
      }
      parts.add(name + canonical(in));
    }
    if (first == JsonToken.START_OBJECT) {
      Collections.sort(parts);
    }
    return first.asString() + parts;
  }
}
