package io.lockstep.model.tree;

import io.lockstep.model.RequestWork;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Finding, writing and walking nodes by path. */
public final class Trees {
  /** What following a pattern to one more place costs. */
  private static final int MATCH_STEPS = 25;

  private Trees() {}

  /** The node at a path without wildcards, or null. */
  public static @Nullable Node find(Branch root, Path path) {
    Node at = root;
    for (Path.Step step : path.steps()) {
      at = at instanceof Branch branch ? branch.child(step.name()) : null;
      if (step.isEntry()) {
        at = at instanceof Entries list ? list.entry(step.key()) : null;
      }
    }
    return at;
  }

  /** Returns the paths in the tree that match a path with wildcard keys, in the tree's order. */
  public static List<Path> match(Branch root, Path pattern) {
    List<Path> paths = List.of(Path.ROOT);
    for (Path.Step step : pattern.steps()) {
      List<Path> next = new ArrayList<>();
      for (Path parent : paths) {
        RequestWork.spend(MATCH_STEPS);
        if (!step.key().hasWildcard()) {
          next.add(parent.child(step.name(), step.key()));
        } else if (find(root, parent.child(step.name())) instanceof Entries list) {
          RequestWork.spend((long) MATCH_STEPS * list.byKey().size());
          list.keys().stream()
              .filter(step.key()::matches)
              .forEach(key -> next.add(parent.child(step.name(), key)));
        }
      }
      paths = next;
    }
    return paths.stream().filter(path -> find(root, path) != null).toList();
  }

  /**
   * Puts a node at a path, or removes what is there if the node is null. Missing ancestor entries
   * and presence containers are created, and belong to the given writer.
   */
  public static Branch put(Branch root, Path path, @Nullable Node node, long writer) {
    if (node == null && find(root, path) == null) {
      return root;
    }
    Node result = put(root, path.steps(), 0, node, writer);
    return result == null ? Branch.EMPTY : (Branch) result;
  }

  private static @Nullable Node put(
      @Nullable Node at, List<Path.Step> steps, int depth, @Nullable Node node, long writer) {
    if (depth == steps.size()) {
      return node;
    }
    Branch parent = at instanceof Branch branch ? branch : blank(steps.get(depth - 1), writer);
    Path.Step step = steps.get(depth);
    Node child = parent.child(step.name());
    if (!step.isEntry()) {
      return parent.with(step.name(), put(child, steps, depth + 1, node, writer));
    }
    Entries list = child instanceof Entries entries ? entries : Entries.empty(step.name());
    Node entry = put(list.entry(step.key()), steps, depth + 1, node, writer);
    return parent.with(step.name(), list.with(step.key(), (Branch) entry));
  }

  private static Branch blank(Path.Step step, long writer) {
    return step.name().kind() == Name.Kind.PRESENCE
        ? new Branch(SortedTree.empty(), writer)
        : Branch.entry(step.key(), writer);
  }

  /** Merges one node into another, as gNMI's update does. A leaf-list is replaced as a whole. */
  public static Node merge(@Nullable Node under, Node over) {
    if (under instanceof Branch old && over instanceof Branch update) {
      Branch merged = update.writer() == 0 ? old : new Branch(old.children(), update.writer());
      for (Name name : update.children().keys()) {
        merged = merged.with(name, merge(old.child(name), update.children().require(name)));
      }
      return merged;
    }
    if (under instanceof Entries old && over instanceof Entries update) {
      Entries merged = old;
      for (Key key : update.keys()) {
        merged = merged.with(key, (Branch) merge(old.entry(key), update.byKey().require(key)));
      }
      return merged;
    }
    return over;
  }

  /** Visits the children of a branch, or the entries of a list, in the tree's order. */
  public static void forEachChild(Path path, Node node, BiConsumer<Path, Node> visitor) {
    if (node instanceof Branch branch) {
      for (Name name : branch.children().keys()) {
        visitor.accept(path.child(name), branch.children().require(name));
      }
    } else if (node instanceof Entries list) {
      for (Key key : list.keys()) {
        visitor.accept(path.entry(key), list.byKey().require(key));
      }
    }
  }

  /** Visits every leaf, and every presence container that is empty, in the tree's order. */
  public static void forEachTip(Path path, Node node, BiConsumer<Path, Node> visitor) {
    if (node instanceof Leaf
        || (node instanceof Branch branch && branch.children().isEmpty() && isPresence(path))) {
      visitor.accept(path, node);
    } else {
      forEachChild(path, node, (below, child) -> forEachTip(below, child, visitor));
    }
  }

  /** The nearest list entry or presence container above a path; the root if there is none. */
  public static Path enclosing(Path path) {
    Path above = path.isRoot() ? path : path.parent();
    while (!above.isRoot() && !above.last().isEntry() && !isPresence(above)) {
      above = above.parent();
    }
    return above;
  }

  public static boolean isPresence(Path path) {
    return !path.isRoot() && path.last().name().kind() == Name.Kind.PRESENCE;
  }
}
