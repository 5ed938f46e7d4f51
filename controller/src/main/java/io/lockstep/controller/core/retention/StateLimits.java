package io.lockstep.controller.core.retention;

import java.time.Duration;

/**
 * The limits on the size of the state, which the leader enforces.
 *
 * @param history how many of the latest transactions are kept. Four times as many events are kept.
 * @param keyLifetime how long a client's idempotency key is remembered
 * @param keys how many clients' idempotency keys may be in use
 * @param targets how many targets there may be
 * @param queuedPerTarget how many proposals may wait for one device
 * @param unfinished how many transactions may be unfinished in all
 * @param windowPerTarget how many proposals may follow an unfinished proposal on one target
 * @param consumers how many named consumers of events there may be
 * @param bytes the heap for the history, and separately for unfinished transactions. The operations
 *     of large finished transactions may take half as much again.
 * @param applyWithin the deadline of transactions that name none; zero for no deadline
 */
public record StateLimits(
    int history,
    Duration keyLifetime,
    int keys,
    int targets,
    int queuedPerTarget,
    int unfinished,
    int windowPerTarget,
    int consumers,
    long bytes,
    Duration applyWithin) {

  public static final StateLimits DEFAULT =
      new StateLimits(
          100_000,
          Duration.ofDays(1),
          500_000,
          20_000,
          1_000,
          20_000,
          100_000,
          1_000,
          128 << 20,
          Duration.ZERO);

  /** How many models there may be. Every node keeps each one compiled. */
  public static final int MODELS = 64;

  /** How many rollouts may be unfinished. */
  public static final int ROLLOUTS = 100;

  /**
   * The lifetime of a key that a node generated for its own retries: well beyond the last retry.
   */
  public static final Duration INTERNAL_KEY_LIFETIME = Duration.ofSeconds(30);

  long bulk() {
    return bytes / 2;
  }

  public StateLimits withRetention(int newHistory, Duration newKeyLifetime, int newKeys) {
    return new StateLimits(
        newHistory,
        newKeyLifetime,
        newKeys,
        targets,
        queuedPerTarget,
        unfinished,
        windowPerTarget,
        consumers,
        bytes,
        applyWithin);
  }

  public StateLimits withTargets(int newTargets) {
    return new StateLimits(
        history,
        keyLifetime,
        keys,
        newTargets,
        queuedPerTarget,
        unfinished,
        windowPerTarget,
        consumers,
        bytes,
        applyWithin);
  }

  public StateLimits withBytes(long newBytes) {
    return new StateLimits(
        history,
        keyLifetime,
        keys,
        targets,
        queuedPerTarget,
        unfinished,
        windowPerTarget,
        consumers,
        newBytes,
        applyWithin);
  }

  public StateLimits withApplyWithin(Duration deadline) {
    return new StateLimits(
        history,
        keyLifetime,
        keys,
        targets,
        queuedPerTarget,
        unfinished,
        windowPerTarget,
        consumers,
        bytes,
        deadline);
  }
}
