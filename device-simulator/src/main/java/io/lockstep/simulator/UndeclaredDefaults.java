package io.lockstep.simulator;

import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The defaults that a device gives to unset leaves, although its model does not declare them. */
final class UndeclaredDefaults {
  /** The keys in the paths may be wildcards. */
  private final Map<Path, Node.Leaf> byPath = new TreeMap<>();

  void put(Path pattern, Node.Leaf value) {
    byPath.put(pattern, value);
  }

  void clear() {
    byPath.clear();
  }

  /** Fills in the defaults. It never creates a list entry or a presence container. */
  Branch fill(Branch root) {
    Branch filled = root;
    for (Map.Entry<Path, Node.Leaf> each : byPath.entrySet()) {
      for (Path leaf : LeafPatterns.places(root, each.getKey())) {
        if (Trees.find(filled, leaf) == null) {
          filled = Trees.put(filled, leaf, each.getValue(), 0);
        }
      }
    }
    return filled;
  }

  List<String> describe() {
    return byPath.entrySet().stream()
        .map(each -> each.getKey() + " defaults to " + each.getValue().value().text())
        .toList();
  }
}
