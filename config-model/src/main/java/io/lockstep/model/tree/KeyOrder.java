package io.lockstep.model.tree;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The order of a user-ordered list: keys as they were appended. Immutable. */
public final class KeyOrder {
  static final KeyOrder EMPTY = new KeyOrder(SortedTree.empty(), SortedTree.empty());

  private final SortedTree<Long, Key> byPlace;
  private final SortedTree<Key, Long> places;

  private KeyOrder(SortedTree<Long, Key> byPlace, SortedTree<Key, Long> places) {
    this.byPlace = byPlace;
    this.places = places;
  }

  public List<Key> keys() {
    return byPlace.values();
  }

  /** Returns how many keys come before the given key, which must be in the list. */
  public int position(Key key) {
    return byPlace.rank(places.require(key));
  }

  KeyOrder with(Key key) {
    if (places.contains(key)) {
      return this;
    }
    long place = byPlace.isEmpty() ? 0 : byPlace.keys().get(byPlace.size() - 1) + 1;
    return new KeyOrder(byPlace.put(place, key), places.put(key, place));
  }

  KeyOrder without(Key key) {
    Long place = places.get(key);
    return place == null ? this : new KeyOrder(byPlace.remove(place), places.remove(key));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other || (other instanceof KeyOrder that && keys().equals(that.keys()));
  }

  @Override
  public int hashCode() {
    return keys().hashCode();
  }

  @Override
  public String toString() {
    return keys().toString();
  }
}
