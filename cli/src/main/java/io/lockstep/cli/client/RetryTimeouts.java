package io.lockstep.cli.client;

import java.time.Duration;

/**
 * How long a client keeps retrying.
 *
 * @param connect the limit while no node has accepted a connection
 * @param retry the limit after the first failure on a node; it must cover a failover
 * @param call the limit for a whole call, while a node is working on it
 */
public record RetryTimeouts(Duration connect, Duration retry, Duration call) {
  public static final RetryTimeouts DEFAULT =
      new RetryTimeouts(Duration.ofSeconds(3), Duration.ofSeconds(20), Duration.ofMinutes(10));

  public static RetryTimeouts of(Duration timeout) {
    return new RetryTimeouts(timeout, timeout, timeout);
  }
}
