package io.lockstep.simulator;

import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The state leaves that were set by hand, and no longer follow the configuration. Immutable.
 *
 * @param byPath in the order in which they were set, so that the latest wins where two overlap
 */
record ForcedState(Map<Path, Leaf> byPath) {
  static final ForcedState NONE = new ForcedState(Map.of());

  ForcedState with(Path pattern, Leaf value) {
    Map<Path, Leaf> next = new LinkedHashMap<>(byPath);
    next.keySet().removeIf(pattern::covers);
    next.put(pattern, value);
    return new ForcedState(Collections.unmodifiableMap(next));
  }

  /**
   * Puts the values into a device's state. A wildcard matches the entries that the device has, and
   * a path without one creates its entries.
   */
  Branch over(Branch state, Branch config) {
    Branch forced = state;
    for (Map.Entry<Path, Leaf> each : byPath.entrySet()) {
      Path pattern = each.getKey();
      List<Path> places =
          pattern.hasWildcard()
              ? LeafPatterns.places((Branch) Trees.merge(config, forced), pattern)
              : List.of(pattern);
      for (Path place : places) {
        forced = Trees.put(forced, place, each.getValue(), 0);
      }
    }
    return forced;
  }

  List<String> describe() {
    return byPath.entrySet().stream()
        .map(each -> each.getKey() + " is held at " + each.getValue().value().text())
        .toList();
  }
}
