package io.lockstep.model.change;

import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Computes which paths a change touches, and which paths must be read from the device for it. */
public final class Footprint {
  private Footprint() {}

  /**
   * Returns the paths that the operations write or remove, not counting a leaf's ancestor entries.
   */
  public static List<Path> of(List<Operation> operations) {
    List<Path> paths = new ArrayList<>();
    for (Operation operation : operations) {
      switch (operation.verb()) {
        case DELETE, REPLACE, FORGET, MOVE -> paths.add(operation.path());
        case UPDATE -> addWrittenPaths(operation.path(), operation.written(), paths);
        case ADOPT -> {
          if (operation.path().holdsValue() && !identifies(operation.path())) {
            paths.add(operation.path());
          }
        }
        case CLAIM, RELEASE, DISOWN, OWN -> {}
      }
    }
    return paths;
  }

  /**
   * Like {@link #of}, for an inverse. Restoring an entry of a user-ordered list touches the whole
   * list, since the entry would be appended after any entry that was added in the meantime. The
   * result includes the {@linkplain OwnershipTransition#footprint footprint} in ownership.
   */
  public static List<Path> ofInverse(List<Operation> inverse) {
    List<Path> paths = of(inverse);
    paths.addAll(OwnershipTransition.footprint(inverse));
    for (Operation operation : inverse) {
      if (operation.verb() == Verb.UPDATE && Subtrees.isOrderedEntry(operation.path())) {
        paths.add(operation.path().entry(Key.NONE));
      }
    }
    return paths;
  }

  /**
   * Returns the subtrees that must be read from the device first, so that the operations can be
   * undone later. Empty if they only overwrite or delete leaves that transactions wrote.
   */
  public static PathSet unwritten(List<Operation> operations, Branch before) {
    List<Path> paths = new ArrayList<>(0);
    for (Operation operation : operations) {
      Path path = operation.path();
      if (operation.verb() == Verb.UPDATE) {
        unwritten(path, operation.written(), Trees.find(before, path), before, paths);
      } else if (operation.reachesDevice() && !isWritten(Trees.find(before, path))) {
        paths.add(toObserve(path, before));
      }
    }
    return PathSet.of(paths);
  }

  private static void unwritten(
      Path path, Node node, @Nullable Node known, Branch before, List<Path> paths) {
    if (node instanceof Leaf || (known == null && Subtrees.standsAlone(path))) {
      if (!isWritten(known)) {
        paths.add(toObserve(path, before));
      }
      return;
    }
    // Writing an empty node still creates the entries and presence containers on its path.
    boolean empty =
        node instanceof Branch branch
            ? branch.children().isEmpty()
            : ((Entries) node).byKey().isEmpty();
    if (empty && (known == null || Subtrees.writer(known) <= 0)) {
      paths.add(toObserve(path, before));
    }
    Trees.forEachChild(
        path,
        node,
        (below, child) -> unwritten(below, child, Trees.find(before, below), before, paths));
  }

  private static boolean isWritten(@Nullable Node node) {
    return node instanceof Leaf leaf && leaf.writer() > 0;
  }

  /**
   * Widens a path to its whole user-ordered list if the entry is deleted or not known, because the
   * entry's position must be read too.
   */
  private static Path toObserve(Path path, Branch before) {
    for (int length = 1; length <= path.steps().size(); length++) {
      if (path.steps().get(length - 1).name().kind() == Name.Kind.ORDERED_LIST
          && (length == path.steps().size() || Trees.find(before, path.prefix(length)) == null)) {
        return path.prefix(length).entry(Key.NONE);
      }
    }
    return path;
  }

  /**
   * Returns the subtrees to request from a device. A leaf is read through its parent, because a
   * device answers a request for an unset leaf with an error or with the default.
   */
  public static List<Path> toRead(List<Path> paths) {
    return PathSet.of(
            paths.stream()
                .map(path -> path.holdsValue() && path.steps().size() > 1 ? path.parent() : path)
                .toList())
        .paths();
  }

  /**
   * Returns the entries of user-ordered lists that the operations would create if they were
   * missing.
   */
  public static List<Path> orderedEntries(List<Operation> operations) {
    List<Operation> sent = operations.stream().filter(Operation::reachesDevice).toList();
    List<Path> paths = new ArrayList<>();
    addLeavesAndEntries(Path.ROOT, Config.EMPTY.apply(sent).root(), PathSet.EMPTY, paths);
    return paths.stream().filter(Subtrees::isOrderedEntry).toList();
  }

  /**
   * Returns the leaves, entries and presence containers that a device which may hold {@code from}
   * has to change to hold {@code to}, as the paths of a {@link Goal}.
   *
   * @param unknown subtrees in which an entry that {@code to} lacks may have existed before; such
   *     an entry is left out of the result
   */
  public static List<Path> between(Config from, Config to, PathSet unknown) {
    List<Path> paths = new ArrayList<>();
    Diff.walk(
        from.root(),
        to.root(),
        new Diff.Visitor() {
          @Override
          public void differs(Path path, @Nullable Node before, @Nullable Node after) {
            if (before == null || after == null) {
              addLeavesAndEntries(
                  path,
                  Objects.requireNonNull(before == null ? after : before),
                  after == null ? unknown : PathSet.EMPTY,
                  paths);
            } else if (before instanceof Leaf a
                && after instanceof Leaf b
                && (!a.value().equals(b.value())
                    || (a.writer() < 0 && b.writer() > 0 && !identifies(path)))) {
              // Include a leaf that goes from imported to written even if its value is equal:
              // imported values are not enforced, so the device may have lost it.
              paths.add(path);
            }
          }

          @Override
          public void reordered(Path list, Entries before, Entries after, int position) {
            for (Key key : after.keys().subList(position, after.keys().size())) {
              paths.add(list.entry(key));
              Diff.walk(list.entry(key), before.entry(key), after.entry(key), this);
            }
          }
        });
    from.cleared()
        .tree()
        .changesTo(
            to.cleared().tree(),
            (path, was, is) -> {
              if (was == null && path.holdsValue() && !from.cleared().covers(path)) {
                paths.add(path);
              }
            });
    return paths;
  }

  /**
   * Whether a leaf only identifies its entry: a key, or OpenConfig's copy of a key under config.
   */
  public static boolean identifies(Path path) {
    List<Path.Step> steps = path.steps();
    int size = steps.size();
    return path.isKeyLeaf()
        || (size > 2
            && steps.get(size - 2).name().local().equals("config")
            && steps.get(size - 3).key().names().contains(path.last().name()));
  }

  private static void addWrittenPaths(Path path, Node node, List<Path> paths) {
    int before = paths.size();
    Trees.forEachChild(
        path,
        node,
        (below, child) -> {
          if (!identifies(below)) {
            addWrittenPaths(below, child, paths);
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

  private static void addLeavesAndEntries(Path path, Node node, PathSet unknown, List<Path> paths) {
    if (node instanceof Leaf
        ? !identifies(path)
        : Subtrees.standsAlone(path) && !unknown.overlaps(path)) {
      paths.add(path);
    }
    Trees.forEachChild(
        path, node, (below, child) -> addLeavesAndEntries(below, child, unknown, paths));
  }
}
