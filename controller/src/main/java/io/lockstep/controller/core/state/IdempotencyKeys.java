package io.lockstep.controller.core.state;

import io.lockstep.api.log.StoredKey;
import io.lockstep.model.tree.SortedTree;

/**
 * The idempotency keys that have not expired.
 *
 * @param clientKeyCount how many keys came from clients, and so count against the limit
 */
public record IdempotencyKeys(
    SortedTree<String, StoredKey> byKey, SortedTree<Expiry, Boolean> byExpiry, int clientKeyCount) {
  static final IdempotencyKeys EMPTY =
      new IdempotencyKeys(SortedTree.empty(), SortedTree.empty(), 0);

  public record Expiry(long time, String key) implements Comparable<Expiry> {
    @Override
    public int compareTo(Expiry other) {
      return time != other.time ? Long.compare(time, other.time) : key.compareTo(other.key);
    }
  }

  public boolean anyExpiredBy(long time) {
    return !byExpiry.isEmpty() && byExpiry.keys().get(0).time <= time;
  }

  IdempotencyKeys with(StoredKey key) {
    boolean counts = !key.getInternal() && !byKey.contains(key.getKey());
    return new IdempotencyKeys(
        byKey.put(key.getKey(), key),
        byExpiry.put(new Expiry(key.getExpires(), key.getKey()), true),
        counts ? clientKeyCount + 1 : clientKeyCount);
  }

  IdempotencyKeys expire(long time) {
    IdempotencyKeys keys = this;
    while (keys.anyExpiredBy(time)) {
      Expiry first = keys.byExpiry.keys().get(0);
      int count =
          keys.byKey.require(first.key).getInternal()
              ? keys.clientKeyCount
              : keys.clientKeyCount - 1;
      keys = new IdempotencyKeys(keys.byKey.remove(first.key), keys.byExpiry.remove(first), count);
    }
    return keys;
  }
}
