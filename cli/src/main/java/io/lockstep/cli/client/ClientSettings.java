package io.lockstep.cli.client;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How to reach a cluster.
 *
 * @param addresses HOST:PORT of one or more nodes, in the order in which to try them
 * @param tls null for plain text
 */
public record ClientSettings(
    List<String> addresses,
    @Nullable ClientTls tls,
    Credentials credentials,
    RetryTimeouts timeouts) {
  public ClientSettings {
    addresses = List.copyOf(addresses);
    if (addresses.isEmpty()) {
      throw new IllegalArgumentException("a client needs an address");
    }
  }

  public static ClientSettings plain(List<String> addresses) {
    return new ClientSettings(addresses, null, Credentials.NONE, RetryTimeouts.DEFAULT);
  }

  public ClientSettings with(RetryTimeouts other) {
    return new ClientSettings(addresses, tls, credentials, other);
  }
}
