package io.lockstep.model.tree;

import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import org.jspecify.annotations.Nullable;

/**
 * Makes a tree that is kept for long take less memory, by storing its small list entries as {@link
 * PackedEntry}s. The result is equal to the original, and is used in the same way.
 */
public final class Packing {
  /** An entry is unpacked as a whole, so this bounds the cost of reading one of its leaves. */
  private static final int MOST_NODES = 64;

  private static final int MOST_CHARACTERS = 4_096;

  /** A packed entry's node in its list, its object, and the header of its bytes. */
  private static final int PACKED_OVERHEAD = 88;

  /** The devices of a fleet mostly have the same keys. */
  private static final RecentValues<Key> KEYS = new RecentValues<>(16);

  private Packing() {}

  /**
   * Packs a new version of a tree, at a cost that depends only on what has changed.
   *
   * @param packed the earlier version, which must itself have been packed
   */
  public static Branch pack(Branch packed, Branch next) {
    Branch[] result = {next};
    packed
        .children()
        .changesTo(
            next.children(),
            (name, was, is) -> {
              if (is instanceof Branch branch) {
                result[0] =
                    result[0].with(
                        name, pack(was instanceof Branch old ? old : Branch.EMPTY, branch));
              } else if (is instanceof Entries list) {
                result[0] =
                    result[0].with(
                        name, pack(was instanceof Entries old ? old : Entries.empty(name), list));
              }
            });
    return result[0];
  }

  /** Returns an equal key, which is shared with other trees if one of them had it recently. */
  public static Key shared(Key key) {
    return KEYS.intern(key);
  }

  private static Entries pack(Entries packed, Entries next) {
    Entries[] result = {next};
    packed
        .byKey()
        .changesTo(
            next.byKey(),
            (key, was, is) -> {
              if (is != null) {
                // Keys of different types can compare as equal, and the entry is made from its own.
                Key own = next.byKey().keys().get(next.byKey().rank(key));
                result[0] = new Entries(put(result[0].byKey(), own, was, is), next.order());
              }
            });
    return result[0];
  }

  private static SortedTree<Key, Branch> put(
      SortedTree<Key, Branch> entries, Key key, @Nullable Branch was, Branch is) {
    if (isSmall(is)) {
      return entries.putComputed(key, PackedEntry.of(key, is));
    }
    // The lists inside a small entry were not packed on their own.
    return entries.put(key, pack(was == null || isSmall(was) ? Branch.EMPTY : was, is));
  }

  /** Whether an entry is small enough to be packed. */
  public static boolean isSmall(Branch entry) {
    return new Allowance().covers(entry);
  }

  /** The bytes that a small entry takes when packed, if it shares nothing with other entries. */
  public static int packedSize(Key key, Branch entry) {
    EntryEncoder encoded = new EntryEncoder(key, entry);
    return PACKED_OVERHEAD + encoded.bytes().length + Integer.BYTES * encoded.names().size();
  }

  /** Counts nodes and text, and stops as soon as there is too much of either. */
  private static final class Allowance {
    private int nodes = MOST_NODES;
    private int characters = MOST_CHARACTERS;

    boolean covers(Node node) {
      if (node instanceof Leaf leaf) {
        return covers(leaf.value());
      }
      SortedTree<?, ? extends Node> below =
          node instanceof Branch branch ? branch.children() : ((Entries) node).byKey();
      nodes -= below.size();
      if (nodes < 0) {
        return false;
      }
      for (Node child : below.values()) {
        if (!covers(child)) {
          return false;
        }
      }
      return true;
    }

    private boolean covers(Value value) {
      if (value instanceof Value.Many many) {
        nodes -= many.values().size();
        return nodes >= 0 && many.values().stream().allMatch(this::covers);
      }
      if (value instanceof Value.Text
          || value instanceof Value.Binary
          || value instanceof Value.Json) {
        characters -= value.text().length();
      }
      return characters >= 0;
    }
  }
}
