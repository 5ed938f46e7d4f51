package io.lockstep.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.Map;

/** The credentials that a client sends with every call. {@code toString} shows no secret. */
public final class Credentials {
  public static final Credentials NONE = new Credentials(Map.of());

  private final Map<String, String> headers;

  private Credentials(Map<String, String> headers) {
    this.headers = headers;
  }

  /**
   * Uses gNMI's username and password metadata, or HTTP Basic for text that metadata cannot carry.
   */
  public static Credentials password(String username, String password) {
    if (Client.fitsMetadata(username) && Client.fitsMetadata(password)) {
      return new Credentials(Map.of("username", username, "password", password));
    }
    byte[] pair = (username + ":" + password).getBytes(UTF_8);
    return new Credentials(
        Map.of("authorization", "Basic " + Base64.getEncoder().encodeToString(pair)));
  }

  public static Credentials token(String token) {
    return new Credentials(Map.of("authorization", "Bearer " + token));
  }

  Map<String, String> headers() {
    return headers;
  }
}
