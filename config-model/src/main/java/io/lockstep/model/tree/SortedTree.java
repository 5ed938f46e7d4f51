package io.lockstep.model.tree;

import java.util.AbstractList;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An immutable sorted map, implemented as a weight-balanced tree.
 *
 * <p>It exists for {@link #changesTo}, which skips the subtrees that two versions share, so that
 * the cost of diffs, validation and watches is proportional to the size of a change. Libraries of
 * persistent collections hide their nodes, and so cannot do that.
 */
public sealed class SortedTree<K extends Comparable<? super K>, V> {
  // The only pair of integers for which Adams's rebalancing is proven correct.
  private static final int DELTA = 3;
  private static final int RATIO = 2;
  private static final SortedTree<?, ?> EMPTY = new SortedTree<String, String>();

  private final K key;
  private final V value;
  private final SortedTree<K, V> left;
  private final SortedTree<K, V> right;
  private final int size;

  /** Receives each key whose value differs. Null means that the key is absent. */
  public interface Changes<K, V> {
    void changed(K key, @Nullable V before, @Nullable V after);
  }

  @SuppressWarnings("NullAway") // The empty tree's key and value are never read.
  private SortedTree() {
    key = null;
    value = null;
    left = this;
    right = this;
    size = 0;
  }

  private SortedTree(K key, V value, SortedTree<K, V> left, SortedTree<K, V> right) {
    this.key = key;
    this.value = value;
    this.left = left;
    this.right = right;
    this.size = left.size + right.size + 1;
  }

  @SuppressWarnings("unchecked")
  public static <K extends Comparable<? super K>, V> SortedTree<K, V> empty() {
    return (SortedTree<K, V>) EMPTY;
  }

  /** This node's value. */
  V value() {
    return value;
  }

  public int size() {
    return size;
  }

  public boolean isEmpty() {
    return size == 0;
  }

  public @Nullable V get(K wanted) {
    SortedTree<K, V> node = nodeOf(wanted);
    return node.size == 0 ? null : node.value();
  }

  /** The node that has a key, or else the empty tree. */
  private SortedTree<K, V> nodeOf(K wanted) {
    SortedTree<K, V> at = this;
    for (int order; at.size > 0 && (order = wanted.compareTo(at.key)) != 0; ) {
      at = order < 0 ? at.left : at.right;
    }
    return at;
  }

  /** The value of a key that must be there. */
  public V require(K wanted) {
    V found = get(wanted);
    if (found == null) {
      throw new NoSuchElementException(String.valueOf(wanted));
    }
    return found;
  }

  public boolean contains(K wanted) {
    return nodeOf(wanted).size > 0;
  }

  /** Returns how many keys are less than the given key. */
  public int rank(K wanted) {
    int rank = 0;
    for (SortedTree<K, V> at = this; at.size > 0; ) {
      if (wanted.compareTo(at.key) <= 0) {
        at = at.left;
      } else {
        rank += at.left.size + 1;
        at = at.right;
      }
    }
    return rank;
  }

  @SuppressWarnings("ReferenceEquality")
  public SortedTree<K, V> put(K newKey, V newValue) {
    if (size == 0) {
      return new SortedTree<>(newKey, newValue, this, this);
    }
    int order = newKey.compareTo(key);
    if (order == 0) {
      return newValue == value() ? this : new SortedTree<>(key, newValue, left, right);
    }
    return order < 0
        ? balanced(left.put(newKey, newValue), right)
        : balanced(left, right.put(newKey, newValue));
  }

  /**
   * Like {@link #put}, but keeps a function that makes the value from its key whenever it is read.
   * The function must always give an equal value.
   */
  SortedTree<K, V> putComputed(K newKey, Function<K, V> source) {
    if (size == 0) {
      return new Computed<>(newKey, source, this, this);
    }
    int order = newKey.compareTo(key);
    if (order == 0) {
      return new Computed<>(key, source, left, right);
    }
    return order < 0
        ? balanced(left.putComputed(newKey, source), right)
        : balanced(left, right.putComputed(newKey, source));
  }

  public SortedTree<K, V> remove(K gone) {
    if (size == 0) {
      return this;
    }
    int order = gone.compareTo(key);
    if (order != 0) {
      return order < 0 ? balanced(left.remove(gone), right) : balanced(left, right.remove(gone));
    }
    if (left.size == 0 || right.size == 0) {
      return left.size == 0 ? right : left;
    }
    SortedTree<K, V> next = right.nodeAt(0);
    return next.balanced(left, right.remove(next.key));
  }

  /** The same keys, each with its value changed. */
  public SortedTree<K, V> map(UnaryOperator<V> change) {
    return size == 0
        ? this
        : new SortedTree<>(key, change.apply(value()), left.map(change), right.map(change));
  }

  /** The keys in order, as a view with access by position. */
  public List<K> keys() {
    return new View<>(node -> node.key);
  }

  /** The values in the order of their keys, as a view with access by position. */
  public List<V> values() {
    return new View<>(SortedTree::value);
  }

  /** Visits, in order, each key whose values in the two trees are not the same object. */
  @SuppressWarnings("ReferenceEquality")
  public void changesTo(SortedTree<K, V> other, Changes<K, V> changes) {
    if (this == other) {
      return;
    }
    Cursor<K, V> before = new Cursor<>(this);
    Cursor<K, V> after = new Cursor<>(other);
    while (!before.done() || !after.done()) {
      if (before.ahead == after.ahead) {
        before.ahead = after.ahead = empty();
      }
      if (before.ahead.size > 0 || after.ahead.size > 0) {
        (before.ahead.size >= after.ahead.size ? before : after).descend();
      } else if (!before.done() || !after.done()) {
        int order = before.done() ? 1 : after.done() ? -1 : before.key().compareTo(after.key());
        K at = order <= 0 ? before.key() : after.key();
        SortedTree<K, V> was = order <= 0 ? before.take() : null;
        SortedTree<K, V> is = order >= 0 ? after.take() : null;
        if (was == null || is == null || !was.hasSameValue(is)) {
          changes.changed(at, was == null ? null : was.value(), is == null ? null : is.value());
        }
      }
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private SortedTree<K, V> balanced(SortedTree<K, V> l, SortedTree<K, V> r) {
    if (l == left && r == right) {
      return this;
    }
    if (r.size + 1 > DELTA * (l.size + 1)) {
      return r.left.size + 1 < RATIO * (r.right.size + 1)
          ? r.with(with(l, r.left), r.right)
          : r.left.with(with(l, r.left.left), r.with(r.left.right, r.right));
    }
    if (l.size + 1 > DELTA * (r.size + 1)) {
      return l.right.size + 1 < RATIO * (l.left.size + 1)
          ? l.with(l.left, with(l.right, r))
          : l.right.with(l.with(l.left, l.right.left), with(l.right.right, r));
    }
    return with(l, r);
  }

  @SuppressWarnings("ReferenceEquality")
  private boolean hasSameValue(SortedTree<K, V> other) {
    return (this instanceof Computed<K, V> a
            && other instanceof Computed<K, V> b
            && a.source == b.source)
        || value() == other.value();
  }

  /** This node with other subtrees. */
  SortedTree<K, V> with(SortedTree<K, V> l, SortedTree<K, V> r) {
    return new SortedTree<>(key, value, l, r);
  }

  private SortedTree<K, V> nodeAt(int position) {
    if (position == left.size) {
      return this;
    }
    return position < left.size ? left.nodeAt(position) : right.nodeAt(position - left.size - 1);
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof SortedTree<?, ?> that
            && size == that.size
            && keys().equals(that.keys())
            && values().equals(that.values()));
  }

  @Override
  public int hashCode() {
    return 31 * keys().hashCode() + values().hashCode();
  }

  @Override
  public String toString() {
    return new View<>(node -> node.key + "=" + node.value()).toString();
  }

  /** A node that computes its value, and so does not keep it in memory. */
  private static final class Computed<K extends Comparable<? super K>, V> extends SortedTree<K, V> {
    private final Function<K, V> source;

    @SuppressWarnings("NullAway") // The inherited value is never read.
    Computed(K key, Function<K, V> source, SortedTree<K, V> left, SortedTree<K, V> right) {
      super(key, null, left, right);
      this.source = source;
    }

    @Override
    V value() {
      return source.apply(super.key);
    }

    @Override
    SortedTree<K, V> with(SortedTree<K, V> l, SortedTree<K, V> r) {
      return new Computed<>(super.key, source, l, r);
    }
  }

  /**
   * An in-order iterator: first all of {@code ahead}, then each stacked node and its right subtree.
   */
  private static final class Cursor<K extends Comparable<? super K>, V> {
    private final ArrayDeque<SortedTree<K, V>> stack = new ArrayDeque<>(4);
    private SortedTree<K, V> ahead;

    Cursor(SortedTree<K, V> tree) {
      ahead = tree;
    }

    boolean done() {
      return ahead.size == 0 && stack.isEmpty();
    }

    void descend() {
      stack.push(ahead);
      ahead = ahead.left;
    }

    K key() {
      return stack.getFirst().key;
    }

    SortedTree<K, V> take() {
      while (ahead.size > 0) {
        descend();
      }
      SortedTree<K, V> node = stack.pop();
      ahead = node.right;
      return node;
    }
  }

  private final class View<T> extends AbstractList<T> {
    private final Function<SortedTree<K, V>, T> part;

    View(Function<SortedTree<K, V>, T> part) {
      this.part = part;
    }

    @Override
    public T get(int position) {
      return part.apply(nodeAt(Objects.checkIndex(position, size)));
    }

    @Override
    public int size() {
      return size;
    }

    @Override
    public Iterator<T> iterator() {
      Cursor<K, V> cursor = new Cursor<>(SortedTree.this);
      return new Iterator<>() {
        @Override
        public boolean hasNext() {
          return !cursor.done();
        }

        @Override
        public T next() {
          return part.apply(cursor.take());
        }
      };
    }
  }
}
