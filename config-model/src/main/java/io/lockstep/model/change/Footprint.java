package io.lockstep.model.change;

import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which paths a change touches. */
public final class Footprint {
  private Footprint() {}

  /** What the operations write or remove. Naming an entry on the way to a leaf does not count. */
  public static List<Path> of(List<Operation> operations) {
    List<Path> paths = new ArrayList<>();
    for (Operation operation : operations) {
      switch (operation.verb()) {
        case DELETE, REPLACE, FORGET -> paths.add(operation.path());
        case UPDATE -> written(operation.path(), operation.written(), paths);
        case ADOPT -> {
          if (operation.path().holdsValue() && !identifies(operation.path())) {
            paths.add(operation.path());
          }
        }
        case CLAIM, RELEASE -> {}
      }
    }
    return paths;
  }

  /**
   * Like {@link #of}, for an inverse. One that brings back an entry of a user-ordered list counts
   * on the whole list, since the entry would land behind any that was added meanwhile.
   */
  public static List<Path> ofInverse(List<Operation> inverse) {
    List<Path> paths = of(inverse);
    for (Operation operation : inverse) {
      if (operation.verb() == Verb.UPDATE && isOrderedEntry(operation.path())) {
        paths.add(operation.path().entry(Key.NONE));
      }
    }
    return paths;
  }

  /** The entries of user-ordered lists that the operations make, where they are not there yet. */
  public static List<Path> orderedEntries(List<Operation> operations) {
    List<Operation> sent = operations.stream().filter(Operation::reachesDevice).toList();
    List<Path> entries = new ArrayList<>();
    orderedEntries(Path.ROOT, Config.EMPTY.apply(sent).root(), entries);
    return entries;
  }

  private static void orderedEntries(Path path, Node node, List<Path> entries) {
    if (isOrderedEntry(path)) {
      entries.add(path);
    }
    Trees.forEachChild(path, node, (below, child) -> orderedEntries(below, child, entries));
  }

  private static boolean isOrderedEntry(Path path) {
    return !path.isRoot()
        && path.last().isEntry()
        && path.last().name().kind() == Name.Kind.ORDERED_LIST;
  }

  /**
   * The paths that have to be sent again for a device that may hold {@code from} to hold {@code
   * to}. A subtree that has to go is named with all in it, since by the time of sending a later
   * change may have brought back its top.
   */
  public static List<Path> between(Config from, Config to, boolean deviceWasRead) {
    List<Path> paths = new ArrayList<>();
    for (Operation operation : Transition.between(from, to, deviceWasRead)) {
      if (operation.reachesDevice()) {
        paths.add(operation.path());
      }
      if (operation.verb() == Verb.UPDATE) {
        // Some of them may be back on the device by then, and would stay ahead of the others.
        orderedEntries(operation.path(), operation.written(), paths);
      }
      if (operation.verb() == Verb.DELETE && Trees.find(to.root(), operation.path()) == null) {
        below(operation.path(), Trees.find(from.root(), operation.path()), paths);
      }
    }
    return paths;
  }

  /** Whether a leaf only names its entry: a key, or OpenConfig's copy of one under config. */
  public static boolean identifies(Path path) {
    List<Path.Step> steps = path.steps();
    int size = steps.size();
    return path.isKeyLeaf()
        || (size > 2
            && steps.get(size - 2).name().local().equals("config")
            && steps.get(size - 3).key().names().contains(path.last().name()));
  }

  private static void written(Path path, Node node, List<Path> paths) {
    int before = paths.size();
    Trees.forEachChild(
        path,
        node,
        (below, child) -> {
          if (!identifies(below)) {
            written(below, child, paths);
          }
        });
    if (paths.size() > before || path.isRoot()) {
      return;
    }
    if (path.last().isEntry()) {
      paths.add(path.child(path.last().key().names().get(0)));
    } else if (node instanceof Leaf || Trees.isPresence(path)) {
      paths.add(path);
    }
  }

  private static void below(Path path, @Nullable Node node, List<Path> paths) {
    if (node == null) {
      return;
    }
    Trees.forEachChild(
        path,
        node,
        (below, child) -> {
          if (child instanceof Leaf
              ? !identifies(below)
              : below.last().isEntry() || Trees.isPresence(below)) {
            paths.add(below);
          }
          below(below, child, paths);
        });
  }
}
