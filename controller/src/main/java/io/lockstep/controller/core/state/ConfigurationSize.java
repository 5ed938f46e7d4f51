package io.lockstep.controller.core.state;

import io.lockstep.model.change.Config;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Packing;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The estimated heap, in bytes, of the targets and their committed configurations. All the
 * estimate's constants are here. It is computed from the state and never stored, so a release can
 * change them.
 *
 * @param values the targets, their trees, and what intents own of them
 * @param deletions the paths that are remembered as deleted or replaced
 */
public record ConfigurationSize(long values, long deletions) {
  static final ConfigurationSize NONE = new ConfigurationSize(0, 0);

  /** A target with its master's connection, and the factor by which its settings grow in memory. */
  private static final int TARGET = 8 << 10;

  private static final int SETTINGS_FACTOR = 4;

  /** A leaf, a container or a list, with its place in its parent. */
  private static final int NODE = 56;

  /** What a list entry takes beside its node, and what it takes more if the user orders it. */
  private static final int KEY = 56;

  private static final int ORDER = 88;
  private static final int VALUE = 24;

  /** What a value of text takes beside its characters. */
  private static final int TEXT = 40;

  private static final int PATH = 72;
  private static final int PATH_STEP = 28;

  public long total() {
    return values + deletions;
  }

  /** The size after a target is added, changed or removed. It visits only what differs. */
  @SuppressWarnings("ReferenceEquality")
  ConfigurationSize changed(@Nullable Target was, @Nullable Target is) {
    Config before = was == null ? Config.EMPTY : was.committed();
    Config after = is == null ? Config.EMPTY : is.committed();
    long settings = of(is) - of(was);
    if (before == after && settings == 0) {
      return this;
    }
    long[] paths = {0};
    before
        .cleared()
        .tree()
        .changesTo(
            after.cleared().tree(),
            (path, old, now) ->
                paths[0] += (now == null ? 0 : of(path)) - (old == null ? 0 : of(path)));
    return new ConfigurationSize(
        values + settings + growth(before, after, true), deletions + paths[0]);
  }

  /** How much the values of the targets that both states have would grow if none were packed. */
  public static long unpackedGrowth(State before, State after) {
    long[] sum = {0};
    before
        .targets()
        .changesTo(
            after.targets(),
            (name, was, is) ->
                sum[0] +=
                    was == null || is == null ? 0 : growth(was.committed(), is.committed(), false));
    return sum[0];
  }

  private static long growth(Config before, Config after, boolean packed) {
    return growth(before.root(), after.root(), packed)
        + growth(before.ownership().tree(), after.ownership().tree(), packed);
  }

  private static long growth(@Nullable Node was, @Nullable Node is, boolean packed) {
    if (was instanceof Node.Branch old && is instanceof Node.Branch now) {
      long[] sum = {0};
      old.children().changesTo(now.children(), (name, a, b) -> sum[0] += growth(a, b, packed));
      return sum[0];
    }
    if (was instanceof Node.Entries old && is instanceof Node.Entries now) {
      long[] sum = {keys(now) - keys(old)};
      old.byKey().changesTo(now.byKey(), (key, a, b) -> sum[0] += growth(key, a, b, packed));
      return sum[0];
    }
    return of(is, packed) - of(was, packed);
  }

  private static long growth(
      Key key, Node.@Nullable Branch was, Node.@Nullable Branch is, boolean packed) {
    return was == null || is == null || Packing.isSmall(was) || Packing.isSmall(is)
        ? of(key, is, packed) - of(key, was, packed)
        : growth(was, is, packed);
  }

  /** Counts an entry as if no other target shared it or its key, so that no fleet takes more. */
  private static long of(Key key, Node.@Nullable Branch entry, boolean packed) {
    return packed && entry != null && Packing.isSmall(entry)
        ? Packing.packedSize(key, entry) + ofValues(key.values())
        : of(entry, packed);
  }

  private static long of(@Nullable Target target) {
    return target == null ? 0 : TARGET + (long) SETTINGS_FACTOR * target.spec().getSerializedSize();
  }

  private static long of(@Nullable Node node, boolean packed) {
    if (node instanceof Node.Branch branch) {
      return NODE + ofNodes(branch.children().values(), packed);
    }
    if (node instanceof Node.Entries list) {
      return NODE
          + keys(list)
          + list.keys().stream().mapToLong(key -> of(key, list.entry(key), packed)).sum();
    }
    return node instanceof Node.Leaf leaf ? NODE + of(leaf.value()) : 0;
  }

  private static long ofNodes(List<? extends Node> nodes, boolean packed) {
    long sum = 0;
    for (Node node : nodes) {
      sum += of(node, packed);
    }
    return sum;
  }

  private static long keys(Node.Entries list) {
    return (long) list.byKey().size() * (list.order() == null ? KEY : KEY + ORDER);
  }

  private static long of(Path path) {
    long sum = PATH;
    for (Path.Step step : path.steps()) {
      sum += PATH_STEP + (step.isEntry() ? KEY + ofValues(step.key().values()) : 0);
    }
    return sum;
  }

  private static long of(Value value) {
    if (value instanceof Value.Many many) {
      return 2L * VALUE + ofValues(many.values());
    }
    if (value instanceof Value.Text
        || value instanceof Value.Binary
        || value instanceof Value.Json) {
      String text = value.text();
      // Java stores text in one byte per character only if all of it is Latin-1.
      return VALUE + TEXT + text.length() * (text.chars().allMatch(c -> c <= 0xFF) ? 1L : 2L);
    }
    return VALUE;
  }

  private static long ofValues(List<Value> values) {
    return values.stream().mapToLong(ConfigurationSize::of).sum();
  }
}
