package io.lockstep.model.change;

import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.KeyOrder;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Walks the differences between two trees. The cost depends on the differences, not the trees'
 * size.
 */
public final class Diff {
  private Diff() {}

  public interface Visitor {
    /**
     * Called for a subtree that only one tree has, and for a leaf or presence container whose own
     * value or writer differs.
     */
    void differs(Path path, @Nullable Node before, @Nullable Node after);

    /**
     * Called for a user-ordered list whose new order cannot result from removing and appending
     * entries. The entries from the given position on are out of place, and are not visited.
     */
    void reordered(Path list, Entries before, Entries after, int from);
  }

  public static void walk(Branch before, Branch after, Visitor visitor) {
    walk(Path.ROOT, before, after, visitor);
  }

  /** Walks the differences between two versions of the node at a path. */
  public static void walk(Path path, @Nullable Node before, @Nullable Node after, Visitor visitor) {
    if (before instanceof Branch was && after instanceof Branch is) {
      if (was.writer() != is.writer()) {
        visitor.differs(path, was, is);
      }
      was.children()
          .changesTo(is.children(), (name, a, b) -> walk(path.child(name), a, b, visitor));
    } else if (before instanceof Entries was && after instanceof Entries is) {
      list(path, was, is, visitor);
    } else if (!Objects.equals(before, after)) {
      visitor.differs(path, before, after);
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private static void list(Path path, Entries before, Entries after, Visitor visitor) {
    KeyOrder order = after.order();
    if (order == null || order == before.order()) {
      before.byKey().changesTo(after.byKey(), (key, a, b) -> walk(path.entry(key), a, b, visitor));
      return;
    }
    List<Key> kept = before.keys().stream().filter(after.byKey()::contains).toList();
    int common = 0;
    while (common < kept.size() && kept.get(common).equals(order.keys().get(common))) {
      common++;
    }
    int inPlace = common;
    before
        .byKey()
        .changesTo(
            after.byKey(),
            (key, a, b) -> {
              if (b == null || order.position(key) < inPlace) {
                walk(path.entry(key), a, b, visitor);
              }
            });
    if (common < kept.size()) {
      visitor.reordered(path, before, after, common);
    } else {
      for (Key key : order.keys().subList(common, order.keys().size())) {
        visitor.differs(path.entry(key), null, after.entry(key));
      }
    }
  }
}
