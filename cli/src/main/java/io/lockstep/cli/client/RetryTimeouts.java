package io.lockstep.cli.client;

import java.time.Duration;

/**
 * How long a client goes on trying.
 *
 * @param connect while no node has taken a connection
 * @param retry after a node's first failure, which has to cover a failover
 * @param call for one call in all, while a node is working on it
 */
public record RetryTimeouts(Duration connect, Duration retry, Duration call) {
  public static final RetryTimeouts USUAL =
      new RetryTimeouts(Duration.ofSeconds(3), Duration.ofSeconds(20), Duration.ofMinutes(10));

  public static RetryTimeouts of(Duration timeout) {
    return new RetryTimeouts(timeout, timeout, timeout);
  }
}
