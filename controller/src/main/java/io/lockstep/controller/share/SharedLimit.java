package io.lockstep.controller.share;

import io.lockstep.controller.core.retention.UserShare;
import java.util.HashMap;
import java.util.Map;

/**
 * A non-blocking counting semaphore, which users share by the rule of {@link UserShare}.
 * Thread-safe.
 */
public final class SharedLimit {
  private final long limit;
  private final Map<String, Long> held = new HashMap<>();
  private long total;

  public SharedLimit(long limit) {
    this.limit = limit;
  }

  public synchronized boolean take(String user, long amount) {
    if (!UserShare.admits(limit, total, amount, () -> held.getOrDefault(user, 0L))) {
      return false;
    }
    add(user, amount);
    return true;
  }

  public synchronized void giveBack(String user, long amount) {
    add(user, -amount);
  }

  private void add(String user, long amount) {
    if (amount != 0) {
      total += amount;
      held.merge(user, amount, (old, more) -> old + more == 0 ? null : old + more);
    }
  }
}
