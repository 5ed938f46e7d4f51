package io.lockstep.cli.client;

import java.time.Duration;

/**
 * How long a client goes on trying.
 *
 * @param connect while no node has taken a connection
 * @param retry after a node's first failure, which has to cover a failover
 * @param call for one call in all, while a node is working on it
 */
public record Patience(Duration connect, Duration retry, Duration call) {
  public static final Patience USUAL =
      new Patience(Duration.ofSeconds(3), Duration.ofSeconds(20), Duration.ofMinutes(10));

  public static Patience of(Duration timeout) {
    return new Patience(timeout, timeout, timeout);
  }
}
