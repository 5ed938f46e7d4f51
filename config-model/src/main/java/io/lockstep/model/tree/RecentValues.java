package io.lockstep.model.tree;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * A cache with one slot for each hash, in which a new value evicts the old one. Unlike an interner
 * it has a fixed size, so values that never repeat cost nothing. Thread-safe.
 */
final class RecentValues<T> {
  private final AtomicReferenceArray<@Nullable T> slots;
  private final int shift;

  /** The cache has {@code 2^bits} slots. */
  RecentValues(int bits) {
    this.slots = new AtomicReferenceArray<>(1 << bits);
    this.shift = Integer.SIZE - bits;
  }

  /** The latest value that was put under this hash or a colliding one. */
  @Nullable T get(int hash) {
    return slots.get(slot(hash));
  }

  void put(int hash, T value) {
    slots.lazySet(slot(hash), value);
  }

  /** Returns an equal value that was seen recently, or else this value. */
  T intern(T value) {
    int hash = value.hashCode();
    T known = get(hash);
    if (known != null && known.equals(value)) {
      return known;
    }
    put(hash, value);
    return value;
  }

  private int slot(int hash) {
    return (hash * 0x9E3779B9) >>> shift;
  }
}
