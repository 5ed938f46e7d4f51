package io.lockstep.model.change;

import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;

/**
 * What a device is to be brought to, whatever it holds now. Outside of what the goal names, the
 * device is left as it is.
 *
 * @param everything whether it takes in all that transactions wrote, deleted or replaced
 * @param paths leaves that are to be as in the configuration, imported ones too; and entries and
 *     presence containers that are to exist, in their place, or else to go if nothing else is in
 *     them
 * @param exact subtrees that are to hold what the configuration has, and nothing else
 * @param unshown which of the leaves among the paths are deleted though the device does not show
 *     them
 */
public record Goal(
    Config config, boolean everything, List<Path> paths, PathSet exact, Unshown unshown) {
  /** A leaf that a device does not show is either not there or hidden. */
  public enum Unshown {
    /** The device may never have taken our value, so a hidden one would be someone else's. */
    NONE,
    /** It took our value, and may have lost it since. */
    SECRETS,
    /** It took our value, and must still have it. */
    ALL
  }

  /** All that transactions wrote, deleted or replaced. */
  public static Goal everything(Config config) {
    return new Goal(config, true, List.of(), PathSet.EMPTY, Unshown.NONE);
  }

  /** The end of some drift: each path is to be as in the configuration, with all that is in it. */
  public static Goal repair(Config config, List<Path> paths) {
    List<Path> absent =
        paths.stream().filter(path -> Trees.find(config.root(), path) == null).toList();
    PathSet exact = PathSet.of(absent.stream().filter(config.cleared()::covers).toList());
    return new Goal(config, false, paths, exact, Unshown.NONE);
  }

  /** Whether it takes in a value for the sole reason that a transaction wrote that value. */
  public boolean enforces(Node node) {
    return everything && Subtrees.writer(node) >= 0;
  }

  public Goal andEverything() {
    return new Goal(config, true, paths, exact, unshown);
  }

  /** The subtrees whose content on the device decides what has to be sent. */
  public List<Path> toRead() {
    List<Path> named = new ArrayList<>(paths);
    named.addAll(exact.paths());
    if (everything) {
      named.addAll(config.cleared().paths());
      addWritten(Path.ROOT, config.root(), named);
    }
    return Footprint.toRead(named.stream().map(Goal::withItsOrderedList).toList());
  }

  /** One path for each branch is enough, since a leaf is read through its parent. */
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

  /** An entry that turns out to be missing has to go back between its neighbours. */
  private static Path withItsOrderedList(Path path) {
    for (int length = 1; length <= path.steps().size(); length++) {
      if (path.steps().get(length - 1).name().kind() == Name.Kind.ORDERED_LIST) {
        return path.prefix(length).entry(Key.NONE);
      }
    }
    return path;
  }
}
