package io.lockstep.controller.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.Map;
import java.util.TreeMap;

/**
 * A complete HTTP response.
 *
 * @param headers the headers besides those that every response has
 */
record WebResponse(
    HttpResponseStatus status, String type, ByteString body, Map<String, String> headers) {

  static WebResponse ok(String type, ByteString body) {
    return new WebResponse(HttpResponseStatus.OK, type, body, Map.of());
  }

  static WebResponse text(HttpResponseStatus status, String line) {
    return new WebResponse(
        status, "text/plain; charset=utf-8", ByteString.copyFrom(line + "\n", UTF_8), Map.of());
  }

  WebResponse with(String header, String value) {
    Map<String, String> all = new TreeMap<>(headers);
    all.put(header, value);
    return new WebResponse(status, type, body, all);
  }
}
