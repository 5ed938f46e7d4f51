package io.lockstep.model.change;

import io.lockstep.model.tree.Key;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;

/** Computes with the orders of a user-ordered list. An order is a list of keys. */
public final class ListOrder {
  private ListOrder() {}

  /**
   * Sorts the selected entries of an order into the reference's order, within the positions that
   * they occupy. The other entries stay where they are.
   */
  public static List<Key> sorted(List<Key> order, List<Key> reference, Predicate<Key> selected) {
    Set<Key> present = new TreeSet<>(order);
    List<Key> chosen = reference.stream().filter(selected.and(present::contains)).toList();
    Set<Key> moving = new TreeSet<>(chosen);
    Iterator<Key> next = chosen.iterator();
    List<Key> result = new ArrayList<>(order.size());
    order.forEach(key -> result.add(moving.contains(key) ? next.next() : key));
    return result;
  }

  /** Whether a selected entry comes before another entry in one order and after it in the other. */
  public static boolean misplaces(List<Key> order, List<Key> reference, Predicate<Key> selected) {
    Map<Key, Integer> places = new TreeMap<>();
    Set<Key> present = new TreeSet<>(order);
    reference.stream().filter(present::contains).forEach(key -> places.put(key, places.size()));
    int place = 0;
    int highest = -1;
    for (Key key : order) {
      Integer expectedPlace = places.get(key);
      if (expectedPlace != null) {
        if (selected.test(key) && (expectedPlace != place || highest > expectedPlace)) {
          return true;
        }
        highest = Math.max(highest, expectedPlace);
        place++;
      }
    }
    return false;
  }

  /**
   * Adds the selected entries of the reference that an order lacks. Each goes just before the entry
   * that follows it in the reference, or else last.
   */
  public static List<Key> completed(List<Key> order, List<Key> reference, Predicate<Key> selected) {
    Set<Key> present = new TreeSet<>(order);
    Map<Key, List<Key>> ahead = new TreeMap<>();
    List<Key> waiting = new ArrayList<>();
    for (Key key : reference) {
      if (present.contains(key)) {
        ahead.put(key, List.copyOf(waiting));
        waiting.clear();
      } else if (selected.test(key)) {
        waiting.add(key);
      }
    }
    List<Key> result = new ArrayList<>();
    for (Key key : order) {
      result.addAll(ahead.getOrDefault(key, List.of()));
      result.add(key);
    }
    result.addAll(waiting);
    return result;
  }

  /**
   * Returns the fewest entries that must be moved to the end, in turn, to get from one order to
   * another.
   */
  public static List<Key> toAppend(List<Key> from, List<Key> to) {
    int staying = 0;
    for (Key key : from) {
      if (staying < to.size() && key.equals(to.get(staying))) {
        staying++;
      }
    }
    return to.subList(staying, to.size());
  }
}
