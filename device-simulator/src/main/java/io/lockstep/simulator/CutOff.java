package io.lockstep.simulator;

import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;

/** A configured value that makes a device unreachable, such as a management port that is shut. */
record CutOff(Path pattern, Value value) {
  boolean holdsIn(Branch config) {
    return Trees.match(config, pattern).stream()
        .anyMatch(
            path -> Trees.find(config, path) instanceof Leaf leaf && leaf.value().equals(value));
  }

  String describe() {
    return "is cut off while " + pattern + " is " + value.text();
  }
}
