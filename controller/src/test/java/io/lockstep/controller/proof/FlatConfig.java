package io.lockstep.controller.proof;

import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiFunction;

/**
 * A configuration as a plain map from path to value, in the order of writing. Fake devices and the
 * naive model hold one, so that neither shares the core's way of applying operations. Immutable.
 */
public final class FlatConfig {
  public static final FlatConfig EMPTY = new FlatConfig(new LinkedHashMap<>());

  /** The placeholder value of a list entry or a presence container. */
  private static final Value THERE = new Value.Json("{}");

  private final Map<Path, Value> values;

  private int hash;

  private FlatConfig(Map<Path, Value> values) {
    this.values = values;
  }

  public static FlatConfig of(Node.Branch root) {
    return EMPTY.after(List.of(Operation.update(Path.ROOT, root)));
  }

  /** Applies operations by gNMI's rules, and skips those that are not sent to devices. */
  public FlatConfig after(List<Operation> operations) {
    if (operations.isEmpty()) {
      return this;
    }
    FlatConfig next = new FlatConfig(new LinkedHashMap<>(values));
    for (Operation operation : operations) {
      Path path = operation.path();
      switch (operation.verb()) {
        case DELETE -> next.values.keySet().removeIf(path::covers);
        case REPLACE -> {
          // An entry that is replaced keeps its place.
          next.values.keySet().removeIf(held -> path.covers(held) && !held.equals(path));
          next.write(path, operation.written());
        }
        case UPDATE -> next.write(path, operation.written());
        default -> {}
      }
    }
    return next;
  }

  private void write(Path path, Node node) {
    for (int length = 1; length <= path.steps().size(); length++) {
      Path above = path.prefix(length);
      if (above.last().isEntry() || Trees.isPresence(above)) {
        values.putIfAbsent(above, THERE);
      }
    }
    if (node instanceof Node.Leaf leaf && !path.isKeyLeaf()) {
      values.put(path, leaf.value());
    }
    Trees.forEachChild(path, node, this::write);
  }

  /** A copy with each value mapped by a function. Values that map to null are left out. */
  public FlatConfig map(BiFunction<Path, Value, Value> change) {
    FlatConfig next = new FlatConfig(new LinkedHashMap<>());
    values.forEach(
        (path, value) -> {
          Value changed = path.holdsValue() ? change.apply(path, value) : value;
          if (changed != null) {
            next.values.put(path, changed);
          }
        });
    return next;
  }

  public boolean holds(String text) {
    return values.values().stream().anyMatch(value -> value.text().equals(text));
  }

  public Node.Branch tree() {
    Node.Branch root = Node.Branch.EMPTY;
    for (Map.Entry<Path, Value> held : values.entrySet()) {
      Path path = held.getKey();
      Node node =
          path.holdsValue()
              ? new Node.Leaf(held.getValue(), 0)
              : Node.Branch.entry(path.last().key(), 0);
      root = Trees.put(root, path, node, 0);
    }
    return root;
  }

  /** Each leaf, entry and presence container, and for each user-ordered list its order. */
  public SortedMap<Path, String> facts() {
    SortedMap<Path, String> facts = new TreeMap<>();
    values.forEach(
        (path, value) -> {
          facts.put(path, value.text());
          if (path.last().name().kind() == Name.Kind.ORDERED_LIST) {
            facts.merge(path.entry(Key.NONE), path.last().key().toString(), String::concat);
          }
        });
    return facts;
  }

  /** The entries of all user-ordered lists, in their order. */
  public List<Path> orderedEntries() {
    return values.keySet().stream().filter(Subtrees::isOrderedEntry).toList();
  }

  /** The leaves and the empty entries and containers, in the order of writing. */
  public List<String> lines() {
    return values.keySet().stream()
        .filter(path -> values.keySet().stream().filter(path::covers).count() == 1)
        .map(path -> values.get(path).text().isEmpty() ? "" + path : line(path))
        .toList();
  }

  private String line(Path path) {
    return path + "=" + values.get(path).text();
  }

  @Override
  public boolean equals(Object other) {
    return this == other
        || (other instanceof FlatConfig that
            && hashCode() == that.hashCode()
            && List.copyOf(values.entrySet()).equals(List.copyOf(that.values.entrySet())));
  }

  @Override
  public int hashCode() {
    hash = hash == 0 ? values.hashCode() : hash;
    return hash;
  }

  @Override
  public String toString() {
    return facts().toString();
  }
}
