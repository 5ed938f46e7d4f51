package io.lockstep.model.change;

import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.SortedTree;
import java.util.List;

/** An immutable set of subtrees. A path is not stored if one of its ancestors is. */
public record PathSet(SortedTree<Path, Boolean> tree) {
  public static final PathSet EMPTY = new PathSet(SortedTree.empty());

  public static final PathSet ALL = EMPTY.with(Path.ROOT);

  public static PathSet of(Iterable<Path> paths) {
    PathSet set = EMPTY;
    for (Path path : paths) {
      set = set.with(path);
    }
    return set;
  }

  public List<Path> paths() {
    return tree.keys();
  }

  public PathSet with(Path path) {
    if (covers(path)) {
      return this;
    }
    SortedTree<Path, Boolean> next = tree;
    for (int i = tree.rank(path); i < tree.size() && path.covers(paths().get(i)); i++) {
      next = next.remove(paths().get(i));
    }
    return new PathSet(next.put(path, true));
  }

  public PathSet with(PathSet other) {
    PathSet both = this;
    for (Path path : other.paths()) {
      both = both.with(path);
    }
    return both;
  }

  public boolean isEmpty() {
    return tree.isEmpty();
  }

  /** Removes exactly this path. Its ancestors and descendants stay. */
  public PathSet without(Path path) {
    return tree.contains(path) ? new PathSet(tree.remove(path)) : this;
  }

  /** Whether the path or one of its ancestors is in the set. */
  public boolean covers(Path path) {
    int rank = tree.rank(path);
    return (rank > 0 && paths().get(rank - 1).covers(path)) || tree.contains(path);
  }

  /** Whether the path, an ancestor or a descendant is in the set. */
  public boolean overlaps(Path path) {
    int rank = tree.rank(path);
    return (rank < tree.size() && path.covers(paths().get(rank))) || covers(path);
  }
}
