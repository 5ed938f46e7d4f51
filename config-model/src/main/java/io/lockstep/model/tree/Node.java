package io.lockstep.model.tree;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A node of the immutable configuration tree. A tree holds no empty list and no empty non-presence
 * container, and each list entry holds its key leaves.
 *
 * <p>A <i>writer</i> is the index of the transaction that a value belongs to, negated if that
 * transaction was an import. Parsers use the writer 0, which stands for the transaction that will
 * carry the value.
 */
public sealed interface Node {
  /** A leaf, a whole leaf-list, or anydata. */
  record Leaf(Value value, long writer) implements Node {}

  /** The root, a container or a list entry. Only a presence container has a writer other than 0. */
  record Branch(SortedTree<Name, Node> children, long writer) implements Node {
    public static final Branch EMPTY = new Branch(SortedTree.empty(), 0);

    /** An entry that holds nothing but its keys. */
    public static Branch entry(Key key, long writer) {
      Branch entry = EMPTY;
      for (int i = 0; i < key.names().size(); i++) {
        entry = entry.with(key.names().get(i), new Leaf(key.values().get(i), writer));
      }
      return entry;
    }

    public @Nullable Node child(Name name) {
      return children.get(name);
    }

    /**
     * Sets a child. Removes it if the node is null, an empty list or an empty non-presence
     * container.
     */
    @SuppressWarnings("ReferenceEquality")
    public Branch with(Name name, @Nullable Node child) {
      boolean nothing =
          (child instanceof Entries list && list.byKey.isEmpty())
              || (child instanceof Branch branch
                  && branch.children.isEmpty()
                  && name.kind() == Name.Kind.CONTAINER);
      SortedTree<Name, Node> next =
          child == null || nothing ? children.remove(name) : children.put(name, child);
      return next == children ? this : new Branch(next, writer);
    }
  }

  /** A list. A user-ordered list also has a {@link KeyOrder}. */
  record Entries(SortedTree<Key, Branch> byKey, @Nullable KeyOrder order) implements Node {
    public static Entries empty(Name list) {
      return new Entries(
          SortedTree.empty(), list.kind() == Name.Kind.ORDERED_LIST ? KeyOrder.EMPTY : null);
    }

    /** The keys in the user's order, or else sorted. */
    public List<Key> keys() {
      return order == null ? byKey.keys() : order.keys();
    }

    public @Nullable Branch entry(Key key) {
      return byKey.get(key);
    }

    /** Sets an entry, which goes last if it is new, or removes it if null. */
    @SuppressWarnings("ReferenceEquality")
    public Entries with(Key key, @Nullable Branch entry) {
      SortedTree<Key, Branch> next = entry == null ? byKey.remove(key) : byKey.put(key, entry);
      if (next == byKey) {
        return this;
      }
      if (order == null) {
        return new Entries(next, null);
      }
      return new Entries(next, entry == null ? order.without(key) : order.with(key));
    }
  }
}
