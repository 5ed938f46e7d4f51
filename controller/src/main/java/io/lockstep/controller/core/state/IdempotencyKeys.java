package io.lockstep.controller.core.state;

import io.lockstep.api.log.StoredKey;
import io.lockstep.model.tree.SortedTree;
import java.util.Objects;

/**
 * The idempotency keys that have not expired.
 *
 * @param clientKeyCount how many keys came from clients, and so count against the limit
 * @param countByUser the same by {@link #userHash}
 */
public record IdempotencyKeys(
    SortedTree<String, StoredKey> byKey,
    SortedTree<Expiry, Boolean> byExpiry,
    int clientKeyCount,
    SortedTree<Integer, Integer> countByUser) {
  static final IdempotencyKeys EMPTY =
      new IdempotencyKeys(SortedTree.empty(), SortedTree.empty(), 0, SortedTree.empty());

  public record Expiry(long time, String key) implements Comparable<Expiry> {
    @Override
    public int compareTo(Expiry other) {
      return time != other.time ? Long.compare(time, other.time) : key.compareTo(other.key);
    }
  }

  public boolean anyExpiredBy(long time) {
    return !byExpiry.isEmpty() && byExpiry.keys().get(0).time <= time;
  }

  /** What a key stores of its user. A name would double the memory of the many keys. */
  public static int userHash(String user) {
    return user.hashCode();
  }

  public int countOf(int userHash) {
    return Objects.requireNonNullElse(countByUser.get(userHash), 0);
  }

  IdempotencyKeys with(StoredKey key) {
    return changed(
        byKey.put(key.getKey(), key),
        byExpiry.put(new Expiry(key.getExpires(), key.getKey()), true),
        key,
        byKey.contains(key.getKey()) ? 0 : 1);
  }

  IdempotencyKeys expire(long time) {
    IdempotencyKeys keys = this;
    while (keys.anyExpiredBy(time)) {
      Expiry first = keys.byExpiry.keys().get(0);
      StoredKey gone = keys.byKey.require(first.key);
      keys = keys.changed(keys.byKey.remove(first.key), keys.byExpiry.remove(first), gone, -1);
    }
    return keys;
  }

  private IdempotencyKeys changed(
      SortedTree<String, StoredKey> keys,
      SortedTree<Expiry, Boolean> expiries,
      StoredKey key,
      int more) {
    if (key.getInternal()) {
      return new IdempotencyKeys(keys, expiries, clientKeyCount, countByUser);
    }
    int own = countOf(key.getUser()) + more;
    return new IdempotencyKeys(
        keys,
        expiries,
        clientKeyCount + more,
        own == 0 ? countByUser.remove(key.getUser()) : countByUser.put(key.getUser(), own));
  }
}
