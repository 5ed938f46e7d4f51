package io.lockstep.controller.web;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.google.protobuf.ByteString;
import com.google.protobuf.MessageOrBuilder;
import com.google.protobuf.util.JsonFormat;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** The JSON that the dashboard's scripts read. The API's messages keep protobuf's own mapping. */
final class DashboardJson {
  private static final JsonFactory FACTORY = new JsonFactory();
  private static final JsonFormat.Printer PRINTER =
      JsonFormat.printer().alwaysPrintFieldsWithNoPresence().omittingInsignificantWhitespace();

  /** The display limit for one configuration value, which may be as large as a Set. */
  private static final int MAX_VALUE_CHARACTERS = 1_000;

  interface Members {
    void writeTo(JsonGenerator json) throws IOException;
  }

  private DashboardJson() {}

  static WebResponse object(Members members) {
    ByteString.Output body = ByteString.newOutput();
    try (JsonGenerator json = FACTORY.createGenerator(body)) {
      json.writeStartObject();
      members.writeTo(json);
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return WebResponse.ok("application/json", body.toByteString());
  }

  static void message(JsonGenerator json, String name, MessageOrBuilder message)
      throws IOException {
    json.writeFieldName(name);
    json.writeRawValue(PRINTER.print(message));
  }

  static void messages(JsonGenerator json, String name, List<? extends MessageOrBuilder> messages)
      throws IOException {
    json.writeArrayFieldStart(name);
    for (MessageOrBuilder message : messages) {
      json.writeRawValue(PRINTER.print(message));
    }
    json.writeEndArray();
  }

  static String brief(String value) {
    return value.codePointCount(0, value.length()) <= MAX_VALUE_CHARACTERS
        ? value
        : value.substring(0, value.offsetByCodePoints(0, MAX_VALUE_CHARACTERS)) + "…";
  }

  static void strings(JsonGenerator json, String name, List<String> strings) throws IOException {
    json.writeFieldName(name);
    json.writeArray(strings.toArray(new String[0]), 0, strings.size());
  }
}
