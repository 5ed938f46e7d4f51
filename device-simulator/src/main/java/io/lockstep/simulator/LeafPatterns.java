package io.lockstep.simulator;

import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;

/** Expands the path of a leaf whose keys may be wildcards. */
final class LeafPatterns {
  private LeafPatterns() {}

  /** The leaf's path in each matching entry or presence container of the tree, set or not. */
  static List<Path> places(Branch root, Path pattern) {
    List<Path.Step> steps = pattern.steps();
    Path holder = Trees.enclosing(pattern);
    List<Path> places = new ArrayList<>();
    for (Path path : holder.isRoot() ? List.of(holder) : Trees.match(root, holder)) {
      Path leaf = path;
      for (Path.Step step : steps.subList(path.steps().size(), steps.size())) {
        leaf = leaf.child(step.name());
      }
      places.add(leaf);
    }
    return places;
  }
}
