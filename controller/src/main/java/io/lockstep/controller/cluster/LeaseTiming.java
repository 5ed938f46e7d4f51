package io.lockstep.controller.cluster;

import java.time.Duration;

/**
 * The timeouts with which a cluster detects a failed node. All derive from the lease.
 *
 * @param lease how long a master may keep writing to devices without hearing from the leader
 */
public record LeaseTiming(Duration lease) {
  public static final LeaseTiming DEFAULT = new LeaseTiming(Duration.ofMillis(1200));

  /** How often a node checks its timers. */
  Duration pulse() {
    return lease.dividedBy(24);
  }

  /** How often a node asks for its lease, and the leader proves that it still leads. */
  Duration heartbeat() {
    return lease.dividedBy(5);
  }

  /** The time after which a lease has certainly expired, even if the holder's clock is slow. */
  Duration leaseWithMargin() {
    return lease.plus(lease.dividedBy(12));
  }

  /**
   * How long a node may be silent before it loses its targets. This is longer than safety needs, so
   * that a garbage collection pause moves no targets.
   */
  Duration nodeTimeout() {
    return lease.multipliedBy(2);
  }

  /** How long a node waits for a leader before it fails the requests that need one. */
  Duration leaderTimeout() {
    return lease.multipliedBy(3);
  }

  public Duration electionTimeout() {
    return lease.dividedBy(2);
  }
}
