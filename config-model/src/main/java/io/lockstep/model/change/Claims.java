package io.lockstep.model.change;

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
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Walks and compares the trees of values that intents claim. */
public final class Claims {
  private Claims() {}

  /**
   * Visits what a subtree of claims owns: its leaves other than keys, and the entries and presence
   * containers that it names with nothing in them.
   */
  public static void forEach(Path path, Node claims, BiConsumer<Path, Node> visitor) {
    if (claims instanceof Leaf ? !Footprint.identifies(path) : isBare(path, claims)) {
      visitor.accept(path, claims);
    } else {
      Trees.forEachChild(path, claims, (below, child) -> forEach(below, child, visitor));
    }
  }

  /** Whether a node is an entry or a presence container that holds nothing but keys. */
  public static boolean isBare(Path path, Node node) {
    return Subtrees.standsAlone(path)
        && node instanceof Branch branch
        && branch.children().size() <= path.last().key().names().size() + 1
        && branch.equals(Subtrees.shell(path, branch));
  }

  /** Whether a configuration's node is as a claim wants it, apart from what lies below it. */
  public static boolean holds(Node claim, @Nullable Node held) {
    return claim instanceof Leaf wanted
        ? held instanceof Leaf leaf && leaf.value().equals(wanted.value())
        : held != null;
  }

  /**
   * The paths at which a configuration differs from an intent's claims. They include a user-ordered
   * list whose claimed entries are in another order.
   */
  public static List<Path> overridden(Config config, String intent) {
    List<Path> paths = new ArrayList<>(0);
    addOverridden(Path.ROOT, config.ownership().claims(intent), config.root(), paths);
    return paths;
  }

  @SuppressWarnings("ReferenceEquality")
  private static void addOverridden(Path path, Node claim, @Nullable Node held, List<Path> paths) {
    if (held == null) {
      forEach(path, claim, (missing, node) -> paths.add(missing));
    } else if (claim != held) {
      if (clash(claim, held) && !Footprint.identifies(path)) {
        paths.add(path);
      }
      Trees.forEachChild(
          path,
          claim,
          (below, child) -> addOverridden(below, child, Subtrees.child(held, below), paths));
    }
  }

  /** Whether the entries that two versions of a list have in common are in the same order. */
  public static boolean inOneOrder(Entries one, Entries other) {
    return one.order() == null || common(one, other).equals(common(other, one));
  }

  private static List<Key> common(Entries list, Entries other) {
    return list.keys().stream().filter(other.byKey()::contains).toList();
  }

  public static void forEachOrderedList(Path path, Node node, BiConsumer<Path, Entries> visitor) {
    if (node instanceof Entries list && list.order() != null) {
      visitor.accept(path, list);
    }
    if (node instanceof Entries
        || (node instanceof Branch branch
            && !branch.children().keys().stream().allMatch(Name::holdsValue))) {
      Trees.forEachChild(path, node, (below, child) -> forEachOrderedList(below, child, visitor));
    }
  }

  /**
   * The claims of an intent that a change writes or deletes, even with an equal value. The cost
   * depends on the change, not on the claims.
   */
  public static List<Path> written(Branch claims, Branch before, Branch after) {
    List<Path> paths = new ArrayList<>(0);
    Diff.walk(
        before,
        after,
        new Diff.Visitor() {
          @Override
          public void differs(Path path, @Nullable Node was, @Nullable Node is) {
            Node claimed = Trees.find(claims, path);
            if (claimed != null && !(was instanceof Branch && is instanceof Branch)) {
              forEach(
                  path,
                  claimed,
                  (leaf, claim) -> {
                    if (Trees.find(after, leaf) != null || isRemoved(leaf, before, after)) {
                      paths.add(leaf);
                    }
                  });
            }
          }

          @Override
          public void reordered(Path list, Entries was, Entries is, int from) {
            if (Trees.find(claims, list) instanceof Entries claimed) {
              if (!common(was, claimed).equals(common(is, claimed))) {
                paths.add(list);
              }
              for (Key key : is.keys().subList(from, is.keys().size())) {
                Diff.walk(list.entry(key), was.entry(key), is.entry(key), this);
              }
            }
          }
        });
    return paths;
  }

  /** Whether a change removes a node, or an entry above it even if the node was absent. */
  private static boolean isRemoved(Path path, Branch before, Branch after) {
    return !path.isRoot()
        && (Trees.find(before, path) != null
            ? Trees.find(after, path) == null
            : isRemoved(Trees.enclosing(path), before, after));
  }

  /** Whether two nodes are leaves with different values, or lists in different orders. */
  public static boolean clash(@Nullable Node one, @Nullable Node other) {
    return (one instanceof Leaf && other instanceof Leaf)
        ? !holds(one, other)
        : one instanceof Entries a && other instanceof Entries b && !inOneOrder(a, b);
  }

  /** Visits each path at which two trees {@link #clash}. */
  public static void forEachClash(Path path, Node one, Node other, Consumer<Path> visitor) {
    if (clash(one, other)) {
      visitor.accept(path);
    }
    Trees.forEachChild(
        path,
        one,
        (below, child) -> {
          Node theirs = Subtrees.child(other, below);
          if (theirs != null) {
            forEachClash(below, child, theirs, visitor);
          }
        });
  }

  /** Whether two trees hold the same values in the same order, whoever wrote them. */
  public static boolean areEqual(Branch one, Branch other) {
    List<Path> differences = new ArrayList<>(0);
    Diff.walk(
        one,
        other,
        new Diff.Visitor() {
          @Override
          public void differs(Path path, @Nullable Node before, @Nullable Node after) {
            if (before == null || !holds(before, after)) {
              differences.add(path);
            }
          }

          @Override
          public void reordered(Path list, Entries before, Entries after, int from) {
            differences.add(list);
          }
        });
    return differences.isEmpty();
  }

  /**
   * The new claims, in which each value that was claimed already keeps its writer. Equal subtrees
   * are the old ones themselves.
   */
  @SuppressWarnings("ReferenceEquality")
  public static Node keepingWriters(@Nullable Node old, Node fresh) {
    if (old == fresh) {
      return fresh;
    }
    if (old instanceof Branch was && fresh instanceof Branch is) {
      Branch result = new Branch(is.children(), was.writer());
      for (Name name : is.children().keys()) {
        result = result.with(name, keepingWriters(was.child(name), is.children().require(name)));
      }
      return result.equals(was) ? was : result;
    }
    if (old instanceof Entries was && fresh instanceof Entries is) {
      Entries result = is;
      for (Key key : is.keys()) {
        result = result.with(key, (Branch) keepingWriters(was.entry(key), is.byKey().require(key)));
      }
      return result.keys().equals(was.keys()) && result.byKey().equals(was.byKey()) ? was : result;
    }
    return old != null && holds(fresh, old) ? old : fresh;
  }
}
