package io.lockstep.controller.share;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;

/** A queue in which users take turns, and each user's items keep their order. Not thread-safe. */
public final class FairQueue<T> {
  private final Map<String, Deque<T>> byUser = new HashMap<>();

  /** The users who have items, in the order of their next turns. */
  private final Deque<String> turns = new ArrayDeque<>();

  private int size;

  public void add(String user, T item) {
    Deque<T> items = byUser.computeIfAbsent(user, unused -> new ArrayDeque<>());
    if (items.isEmpty()) {
      turns.add(user);
    }
    items.add(item);
    size++;
  }

  /** Undoes the removal of an item, and so gives its user the next turn. */
  public void putBack(String user, T item) {
    byUser.computeIfAbsent(user, unused -> new ArrayDeque<>()).addFirst(item);
    turns.removeLastOccurrence(user);
    turns.addFirst(user);
    size++;
  }

  public T remove() {
    return remove(user -> 0);
  }

  /** Removes the first item of the user with the least load. Users of equal load take turns. */
  public T remove(ToIntFunction<String> load) {
    String chosen = turns.element();
    for (String user : turns) {
      if (load.applyAsInt(chosen) == 0) {
        break;
      }
      chosen = load.applyAsInt(user) < load.applyAsInt(chosen) ? user : chosen;
    }
    turns.remove(chosen);
    Deque<T> items = requireNonNull(byUser.get(chosen));
    T item = items.remove();
    if (items.isEmpty()) {
      byUser.remove(chosen);
    } else {
      turns.add(chosen);
    }
    size--;
    return item;
  }

  public Collection<T> of(String user) {
    Deque<T> items = byUser.get(user);
    return items == null ? List.of() : items;
  }

  public int size() {
    return size;
  }

  public boolean isEmpty() {
    return size == 0;
  }
}
