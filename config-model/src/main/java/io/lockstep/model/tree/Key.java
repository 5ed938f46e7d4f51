package io.lockstep.model.tree;

import java.util.List;

/** The key of a list entry: its key leaves and their values, in the model's order. */
public record Key(List<Name> names, List<Value> values) implements Comparable<Key> {
  /** The key of a step that is not a list entry. On a list it selects the whole list. */
  public static final Key NONE = new Key(List.of(), List.of());

  public Key {
    names = List.copyOf(names);
    values = List.copyOf(values);
  }

  public boolean isEmpty() {
    return values.isEmpty();
  }

  public boolean hasWildcard() {
    return values.contains(new Value.Wildcard());
  }

  /** Whether this key, which may be empty or hold wildcards, matches the other key. */
  public boolean matches(Key other) {
    if (!isEmpty() && other.values.size() != values.size()) {
      return false;
    }
    for (int i = 0; i < values.size(); i++) {
      Value value = values.get(i);
      if (!(value instanceof Value.Wildcard) && value.compareTo(other.values.get(i)) != 0) {
        return false;
      }
    }
    return true;
  }

  @Override
  public int compareTo(Key other) {
    for (int i = 0; i < values.size() && i < other.values.size(); i++) {
      int order = values.get(i).compareTo(other.values.get(i));
      if (order != 0) {
        return order;
      }
    }
    return values.size() - other.values.size();
  }

  /** As in a text path: {@code [name=value]}, with backslash and closing bracket escaped. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < values.size(); i++) {
      String value = values.get(i).text().replace("\\", "\\\\").replace("]", "\\]");
      text.append('[').append(names.get(i).local()).append('=').append(value).append(']');
    }
    return text.toString();
  }
}
