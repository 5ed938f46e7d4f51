package io.lockstep.southbound.probe;

import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.Reading.Gap;
import io.lockstep.model.drift.SecretLeaves;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * A leaf and its siblings before a {@link WriteCheck}, and the operations that bring them back.
 *
 * @param before a reading of the leaf's parent
 */
record LeafSnapshot(Schema schema, Path leaf, Reading before) {
  /** Whether a reading shows the leaf with its earlier value. */
  boolean leafIsUnchangedIn(Reading now) {
    return now.gaps().stream().noneMatch(gap -> gap.path().covers(leaf))
        && Objects.equals(Trees.find(before.root(), leaf), Trees.find(now.root(), leaf));
  }

  Operation leafRestore() {
    Node old = Trees.find(before.root(), leaf);
    return old == null ? Operation.delete(leaf) : Operation.update(leaf, old);
  }

  boolean hasSiblings() {
    return !siblings().isEmpty();
  }

  /** Whether a sibling could not be written back, such as a masked value. */
  boolean hasUnrestorableSibling() {
    return before.gaps().stream()
        .anyMatch(gap -> leaf.parent().covers(gap.path()) && gap.content() == null);
  }

  /** The writes that bring back what a device dropped because it took an update for a replace. */
  List<Operation> lostSiblings(Reading now) {
    if (now.hasUnread()) {
      return List.of();
    }
    Node.Branch held = now.withMisfits();
    List<Operation> lost = new ArrayList<>();
    for (Operation sibling : siblings()) {
      List<Path> missing = new ArrayList<>();
      Trees.forEachTip(
          sibling.path(),
          Objects.requireNonNull(sibling.node()),
          (path, old) -> {
            // A dropped leaf can come back as its default, and a secret with a new salt.
            Node shown = Trees.find(held, path);
            if (shown == null
                || (path.holdsValue()
                    && !shown.equals(old)
                    && !SecretLeaves.isSecret(schema, path))) {
              missing.add(path);
            }
          });
      if (!missing.isEmpty()) {
        lost.add(sibling);
      }
    }
    return lost;
  }

  /** Deletes the child that a device without validation makes of a wrapped value's wrapper. */
  List<Operation> storedWrappers(Reading now) {
    Path parent = leaf.parent();
    return now.gaps().stream()
        .map(Gap::path)
        .filter(path -> !parent.isRoot() && !path.isRoot() && path.parent().equals(parent))
        .filter(path -> path.last().name().local().equals(parent.last().name().local()))
        .filter(path -> before.gaps().stream().noneMatch(gap -> gap.path().equals(path)))
        .map(Operation::delete)
        .toList();
  }

  /** A write of each other child of the leaf's parent, keys apart. */
  private List<Operation> siblings() {
    List<Operation> writes = new ArrayList<>();
    Node parent = Trees.find(before.withMisfits(), leaf.parent());
    if (parent != null) {
      Trees.forEachChild(
          leaf.parent(),
          parent,
          (path, node) -> {
            if (!path.equals(leaf) && !path.isKeyLeaf()) {
              writes.add(Operation.update(path, node));
            }
          });
    }
    return writes;
  }
}
