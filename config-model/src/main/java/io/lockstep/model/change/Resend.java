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
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The operations that bring a device, whatever it holds, in line with a configuration. */
public final class Resend {
  private Resend() {}

  /**
   * All that was written or deleted. Imported values are left out, unless a deletion takes them.
   */
  public static List<Operation> everything(Config config) {
    PathSet cleared = config.cleared();
    for (Path entry : toKeepOrder(config.root(), cleared.paths())) {
      cleared = cleared.with(entry);
    }
    List<Operation> operations = new ArrayList<>();
    for (Path path : cleared.paths()) {
      if (!(Trees.find(config.root(), path) instanceof Leaf)) {
        operations.add(Operation.delete(path));
      }
    }
    Node written = written(Path.ROOT, config.root(), cleared);
    if (written instanceof Branch root && !root.children().isEmpty()) {
      operations.add(Operation.update(Path.ROOT, root));
    }
    return operations;
  }

  /** Everything, and these paths too, as one Set. */
  public static List<Operation> everything(Config config, List<Path> paths, boolean deviceWasRead) {
    // A user-ordered entry is deleted before it is written, which is what clearing it means.
    PathSet cleared = config.cleared();
    List<Operation> imported = new ArrayList<>();
    for (Operation operation : paths(config, paths, deviceWasRead)) {
      if (operation.verb() == Verb.DELETE) {
        cleared = cleared.with(operation.path());
      } else if (!cleared.covers(operation.path())) {
        imported.add(operation);
      }
    }
    List<Operation> operations = everything(new Config(config.root(), cleared));
    operations.addAll(imported);
    return operations;
  }

  /**
   * A change for a device that may have taken it already. The entries that it appends to a
   * user-ordered list would stay where they are, ahead of any that was written anew since, so they
   * are taken out first.
   *
   * @param deviceWasRead if not, such an entry may hold values that we never knew, and is spared
   *     unless something was deleted from its list
   */
  public static List<Operation> again(
      List<Operation> change, Config before, Config after, boolean deviceWasRead) {
    List<Operation> operations = new ArrayList<>(change);
    for (Path entry : Footprint.orderedEntries(change)) {
      Path list = entry.entry(Key.NONE);
      if (Trees.find(before.root(), entry) == null
          && Trees.find(after.root(), list) instanceof Entries entries
          && entries.byKey().size() > 1
          && (deviceWasRead || after.cleared().overlaps(list))) {
        operations.add(Operation.delete(entry));
      }
    }
    return Operation.ordered(operations);
  }

  /**
   * Just these paths: each is written if the configuration has it, and deleted if not. What may
   * hold values that we never knew is spared: its known leaves have to be among the paths.
   */
  public static List<Operation> paths(Config config, List<Path> paths, boolean deviceWasRead) {
    List<Path> moved = toKeepOrder(config.root(), paths);
    PathSet done = PathSet.of(moved);
    List<Operation> operations = new ArrayList<>();
    for (Path entry : moved) {
      operations.add(Operation.delete(entry));
      operations.add(
          Operation.update(entry, Objects.requireNonNull(Trees.find(config.root(), entry))));
    }
    for (Path path : new TreeSet<>(paths)) {
      if (!done.covers(path)) {
        Node node = Trees.find(config.root(), path);
        if (node != null) {
          operations.add(Operation.update(path, node));
        } else if (mayDelete(config, path, deviceWasRead)) {
          operations.add(Operation.delete(path));
          done = done.with(path);
        }
      }
    }
    return Operation.ordered(operations);
  }

  private static boolean mayDelete(Config config, Path path, boolean deviceWasRead) {
    boolean standsAlone = path.last().isEntry() || Trees.isPresence(path);
    return path.holdsValue() || (standsAlone && deviceWasRead) || config.cleared().covers(path);
  }

  /**
   * An entry of a user-ordered list that is written anew goes last, so those after it must be
   * written anew too. Returns them all, in their order.
   */
  private static List<Path> toKeepOrder(Branch root, List<Path> paths) {
    SortedMap<Path, Integer> firstByList = new TreeMap<>();
    for (Path path : paths) {
      if (!path.isRoot()
          && path.last().name().kind() == Name.Kind.ORDERED_LIST
          && Trees.find(root, path) != null
          && Trees.find(root, path.entry(Key.NONE)) instanceof Entries list) {
        int position =
            path.last().isEntry()
                ? Objects.requireNonNull(list.order()).position(path.last().key())
                : 0;
        firstByList.merge(path.entry(Key.NONE), position, Math::min);
      }
    }
    List<Path> entries = new ArrayList<>();
    firstByList.forEach(
        (path, first) -> {
          List<Key> keys = ((Entries) Objects.requireNonNull(Trees.find(root, path))).keys();
          keys.subList(first, keys.size()).forEach(key -> entries.add(path.entry(key)));
        });
    return entries;
  }

  /** The part of a subtree that is ours to send, with the leaves that name its entries. */
  static @Nullable Node written(Path path, Node node, PathSet cleared) {
    if (cleared.covers(path)) {
      return node;
    }
    if (node instanceof Leaf leaf) {
      return leaf.writer() < 0 ? null : leaf;
    }
    if (node instanceof Entries list) {
      Entries kept = list;
      for (Key key : list.keys()) {
        kept =
            kept.with(key, (Branch) written(path.entry(key), list.byKey().require(key), cleared));
      }
      return kept.byKey().isEmpty() ? null : kept;
    }
    Branch branch = (Branch) node;
    Branch kept = branch;
    for (Name name : branch.children().keys()) {
      kept = kept.with(name, written(path.child(name), branch.children().require(name), cleared));
    }
    if (kept.children().isEmpty() && branch.writer() <= 0) {
      return null;
    }
    return path.isRoot() || !path.last().isEntry() ? kept : named(kept, branch, path.last().key());
  }

  private static Branch named(Branch part, Branch entry, Key key) {
    Branch named = part;
    for (Name leaf : key.names()) {
      Path copy =
          Path.ROOT.child(new Name(leaf.module(), "config", Name.Kind.CONTAINER)).child(leaf);
      named = Trees.put(named.with(leaf, entry.child(leaf)), copy, Trees.find(entry, copy), 0);
    }
    return named;
  }
}
