package io.lockstep.controller.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.Map;
import java.util.TreeMap;

/**
 * A whole answer.
 *
 * @param headers besides those that every answer has
 */
record Response(
    HttpResponseStatus status, String type, ByteString body, Map<String, String> headers) {

  static Response ok(String type, ByteString body) {
    return new Response(HttpResponseStatus.OK, type, body, Map.of());
  }

  static Response text(HttpResponseStatus status, String line) {
    return new Response(
        status, "text/plain; charset=utf-8", ByteString.copyFrom(line + "\n", UTF_8), Map.of());
  }

  Response with(String header, String value) {
    Map<String, String> all = new TreeMap<>(headers);
    all.put(header, value);
    return new Response(status, type, body, all);
  }
}
