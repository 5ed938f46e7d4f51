package io.lockstep.model.change;

import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;

/**
 * The state to bring a device to, whatever it holds now. The device is left alone outside the parts
 * that the goal names.
 *
 * @param everything whether the goal includes all that transactions wrote, deleted or replaced
 * @param paths leaves that must match the configuration, even if imported; and entries and presence
 *     containers that must exist in their position or, if the configuration lacks them, be deleted
 *     unless they hold other values
 * @param exact subtrees that must hold what the configuration has, and nothing else
 * @param unshown which leaves among the paths are deleted even though the device does not show them
 */
public record Goal(
    Config config, boolean everything, List<Path> paths, PathSet exact, Unshown unshown) {
  /**
   * Which leaves to delete when a device does not show them. Such a leaf is either absent or
   * hidden.
   */
  public enum Unshown {
    /**
     * None: the device may never have accepted our value, so a hidden value would be someone
     * else's.
     */
    NONE,
    /** Only secrets: the device accepted our value, but may have lost it since. */
    SECRETS,
    /** All: the device accepted our value, and must still have it. */
    ALL
  }

  /** A goal that includes all that transactions wrote, deleted or replaced. */
  public static Goal everything(Config config) {
    return new Goal(config, true, List.of(), PathSet.EMPTY, Unshown.NONE);
  }

  /** A goal that repairs drift: each path, with all below it, must match the configuration. */
  public static Goal repair(Config config, List<Path> paths) {
    List<Path> absent =
        paths.stream().filter(path -> Trees.find(config.root(), path) == null).toList();
    PathSet exact = PathSet.of(absent.stream().filter(config.cleared()::covers).toList());
    return new Goal(config, false, paths, exact, Unshown.NONE);
  }

  /** Whether the goal includes a value just because a transaction wrote it. */
  public boolean enforces(Node node) {
    return everything && Subtrees.writer(node) >= 0;
  }

  public Goal andEverything() {
    return new Goal(config, true, paths, exact, unshown);
  }

  /** The goal of reaching this goal and then a later one, in one step. */
  public Goal then(Goal later) {
    List<Path> both = new ArrayList<>(paths);
    both.addAll(later.paths);
    return new Goal(
        later.config, everything || later.everything, both, exact.with(later.exact), later.unshown);
  }

  /** The subtrees whose content on the device decides what has to be sent. */
  public List<Path> toRead() {
    List<Path> named = new ArrayList<>(paths);
    named.addAll(exact.paths());
    if (everything) {
      named.addAll(config.cleared().paths());
      addWritten(Path.ROOT, config.root(), named);
    }
    // A missing entry of a user-ordered list must be put back in its position.
    return Footprint.toRead(named.stream().map(Subtrees::widenedToOrderedList).toList());
  }

  /** Adds one path per branch with written leaves, since a leaf is read through its parent. */
  private static void addWritten(Path path, Node node, List<Path> paths) {
    if (node instanceof Branch branch && branch.writer() > 0) {
      paths.add(path);
      return;
    }
    Trees.forEachChild(
        path,
        node,
        (below, child) -> {
          if (!(child instanceof Leaf leaf)) {
            addWritten(below, child, paths);
          } else if (leaf.writer() >= 0
              && (path.isRoot() || paths.isEmpty() || !path.equals(paths.get(paths.size() - 1)))) {
            paths.add(path.isRoot() ? below : path);
          }
        });
  }
}
