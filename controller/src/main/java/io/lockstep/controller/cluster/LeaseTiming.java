package io.lockstep.controller.cluster;

import java.time.Duration;

/**
 * How quickly a cluster notices that a node has failed. All else follows from one span.
 *
 * @param lease how long a master may go on writing to devices without a word from the leader
 */
public record LeaseTiming(Duration lease) {
  public static final LeaseTiming DEFAULT = new LeaseTiming(Duration.ofMillis(1200));

  /** How often a node looks at its timers. */
  Duration pulse() {
    return lease.dividedBy(24);
  }

  /** How often a node asks for its lease, and the leader proves that it still leads. */
  Duration heartbeat() {
    return lease.dividedBy(5);
  }

  /** When a lease is surely over, though the holder's clock be slow. */
  Duration leaseWithMargin() {
    return lease.plus(lease.dividedBy(12));
  }

  /**
   * How long a node may be silent before it loses its targets. That is longer than safety needs, so
   * that a pause for garbage collection moves nothing.
   */
  Duration silence() {
    return lease.multipliedBy(2);
  }

  /** How long a node goes without a leader before it refuses what needs one. */
  Duration patience() {
    return lease.multipliedBy(3);
  }

  public Duration electionTimeout() {
    return lease.dividedBy(2);
  }
}
