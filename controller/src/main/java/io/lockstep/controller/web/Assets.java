package io.lockstep.controller.web;

import com.google.protobuf.ByteString;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The dashboard's static files. All are listed here, so a request can never choose a file path. */
final class Assets {
  static final String PAGE = "index.html";

  /** The files that the page loads. */
  static final List<String> PARTS =
      List.of(
          "icon.svg",
          "page.css",
          "fleet.css",
          "transactions.css",
          "rollouts.css",
          "drawer.css",
          "main.js",
          "dom.js",
          "words.js",
          "node.js",
          "nodes.js",
          "fleet.js",
          "transactions.js",
          "rollouts.js",
          "rollout.js",
          "intents.js",
          "drawer.js",
          "transaction.js",
          "target.js");

  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

  private Assets() {}

  static WebResponse read(String name) {
    String type = TYPES.get(name.substring(name.indexOf('.') + 1)) + "; charset=utf-8";
    try (InputStream file = Objects.requireNonNull(Assets.class.getResourceAsStream(name), name)) {
      return WebResponse.ok(type, ByteString.readFrom(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
