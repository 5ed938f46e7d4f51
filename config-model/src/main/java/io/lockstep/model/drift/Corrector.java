package io.lockstep.model.drift;

import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Goal;
import io.lockstep.model.change.Goal.Unshown;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.Reading.Cause;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Computes a {@link Correction}, by walking a goal and a device's reading together. */
final class Corrector {
  private final Schema schema;
  private final Goal goal;
  private final Branch wanted;

  /** The device's values, including those that do not fit the model but can be written back. */
  private final Branch device;

  private final PathSet unread;
  private final PathSet gaps;

  /** The gaps whose content is not in {@link #device}. */
  private final PathSet unwritableGaps;

  private final Set<Path> goalPaths;
  private final PathSet goalSubtrees;
  private final PathSet resent;

  private final List<Operation> operations = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();

  /**
   * Operations for differences that may be only in how the device reports a value. They are sent
   * along with any real difference.
   */
  private final List<Operation> doubtfulOperations = new ArrayList<>();

  private boolean doubtsSecret;
  private boolean showsWrittenValue;

  Corrector(Schema schema, Goal goal, Reading reading) {
    this.schema = schema;
    this.goal = goal;
    wanted = goal.config().root();
    device = reading.withMisfits();
    unread = reading.gapPaths(gap -> gap.cause() != Cause.MISFIT);
    gaps = reading.gapPaths(gap -> true);
    unwritableGaps = reading.gapPaths(gap -> gap.content() == null);
    goalPaths = new TreeSet<>(goal.paths());
    goalSubtrees = PathSet.of(goalPaths).with(goal.exact());
    List<Path> unreadable = new ArrayList<>();
    goal.exact().paths().stream().filter(gaps::overlaps).forEach(unreadable::add);
    if (goal.everything()) {
      goal.config().cleared().paths().stream().filter(unread::covers).forEach(unreadable::add);
    }
    resent = PathSet.of(unreadable);
  }

  Correction run() {
    visit(Path.ROOT, wanted, device, false);
    PathSet deleted =
        PathSet.of(
            operations.stream()
                .filter(each -> each.verb() == Verb.DELETE)
                .map(Operation::path)
                .toList());
    boolean showsOtherValues =
        operations.stream().anyMatch(each -> goalSubtrees.overlaps(each.path()));
    for (Path path : goalPaths) {
      if (!resent.covers(path) && !deleted.covers(path) && Trees.find(device, path) == null) {
        handleNotShown(path, showsOtherValues);
      }
    }
    operations.addAll(Resend.of(wanted, resent));
    // If the device shows no other written value, it may have lost a secret rather than hidden it.
    if (!operations.isEmpty() || (doubtsSecret && !showsWrittenValue)) {
      operations.addAll(doubtfulOperations);
    }
    return new Correction(
        goal.everything() ? Resend.earlierSet(wanted, operations) : List.of(),
        Operation.ordered(operations),
        List.copyOf(warnings),
        showsWrittenValue);
  }

  /**
   * @param whole whether the goal includes all of an ancestor's subtree
   */
  private void visit(Path path, @Nullable Node want, @Nullable Node held, boolean whole) {
    if (resent.covers(path) || !(whole || goal.everything() || goalSubtrees.overlaps(path))) {
      return;
    }
    boolean all = whole || includesWholeSubtree(path, held);
    if (want == null) {
      remove(path, Objects.requireNonNull(held));
    } else if (held == null) {
      add(path, want, all);
    } else if (want instanceof Leaf ours && held instanceof Leaf theirs) {
      compare(path, ours, theirs, all);
    } else if (want instanceof Entries ours && held instanceof Entries theirs) {
      list(path, ours, theirs, all);
    } else if (want instanceof Branch ours && held instanceof Branch theirs) {
      int start = operations.size();
      ours.children()
          .changesTo(theirs.children(), (name, a, b) -> visit(path.child(name), a, b, all));
      if (operations.size() > start && wasReplaced(path, ours)) {
        operations.subList(start, operations.size()).clear();
        operations.add(Operation.replace(path, ours));
      }
    }
  }

  /**
   * Whether the goal includes the whole subtree. Naming an entry that may exist does not include
   * the values in it.
   */
  private boolean includesWholeSubtree(Path path, @Nullable Node held) {
    return goal.exact().tree().contains(path)
        || (goalPaths.contains(path)
            && (!Subtrees.standsAlone(path) || (held == null && !unread.covers(path))));
  }

  /**
   * Whether to send the entry as one replace. A device may allow an entry such as a physical port
   * to be replaced, but not to be deleted in parts.
   */
  private boolean wasReplaced(Path path, Branch entry) {
    return !path.isRoot()
        && path.last().isEntry()
        && (goal.exact().tree().contains(path)
            || (goal.everything() && goal.config().cleared().tree().contains(path)))
        && path.steps().stream().noneMatch(step -> step.name().kind() == Name.Kind.ORDERED_LIST)
        && !gaps.overlaps(path)
        && entry.equals(Subtrees.written(path, entry));
  }

  private void compare(Path path, Leaf ours, Leaf theirs, boolean all) {
    if (Footprint.identifies(path) || !(all || goal.enforces(ours))) {
      return;
    }
    if (ValueEquivalence.areEquivalent(path.last().name(), ours.value(), theirs.value())) {
      showsWrittenValue = true;
    } else {
      write(path, ours, !all && SecretLeaves.isHashOf(schema, path, ours.value(), theirs.value()));
    }
  }

  /** Writes the goal's part of a subtree that the device does not show. */
  private void add(Path path, Node want, boolean all) {
    Node part = goalPart(path, want, all);
    if (part == null || Footprint.identifies(path)) {
      return;
    }
    if (path.isRoot() || (part instanceof Branch && !Subtrees.standsAlone(path))) {
      Trees.forEachChild(path, want, (below, child) -> visit(below, child, null, all));
    } else if (part instanceof Leaf leaf && !unread.covers(path)) {
      boolean asked = all && goal.unshown() == Unshown.ALL;
      write(
          path,
          leaf,
          all ? !asked && isDefault(path, leaf) : isSecret(path) || isDefault(path, leaf));
    } else {
      operations.add(Operation.update(path, part));
    }
  }

  private @Nullable Node goalPart(Path path, Node want, boolean all) {
    return Subtrees.select(
        path,
        want,
        (below, node) ->
            !resent.covers(below) && (all || goal.enforces(node) || isInGoal(path, below)));
  }

  /** Whether the goal includes a value that lies in a subtree that the device does not show. */
  private boolean isInGoal(Path missing, Path path) {
    return goalPaths.contains(path)
        || goal.exact().covers(path)
        || (unread.covers(path)
            ? Footprint.identifies(path) && goalPaths.contains(Trees.enclosing(path))
            : isNamedWithin(missing, path));
  }

  /** An ancestor above the missing subtree is on the device, so naming it includes no value. */
  private boolean isNamedWithin(Path missing, Path path) {
    return IntStream.range(missing.steps().size(), path.steps().size() + 1)
        .mapToObj(path::prefix)
        .anyMatch(
            above ->
                goalPaths.contains(above)
                    || (!above.isRoot() && goalPaths.contains(above.entry(Key.NONE))));
  }

  private void write(Path path, Leaf leaf, boolean inDoubt) {
    (inDoubt ? doubtfulOperations : operations).add(Operation.update(path, leaf));
    doubtsSecret |= inDoubt && !isDefault(path, leaf);
  }

  /** Deletes the goal's part of a subtree that only the device has. */
  private void remove(Path path, Node held) {
    boolean exact =
        goal.exact().covers(path) || (goal.everything() && goal.config().cleared().covers(path));
    if (held instanceof Leaf leaf) {
      if (!Footprint.identifies(path)
          && (goalPaths.contains(path) || (exact && schema.find(path) != null))) {
        boolean sure = goalPaths.contains(path) && goal.unshown() == Unshown.ALL;
        (!sure && isDefault(path, leaf) ? doubtfulOperations : operations)
            .add(Operation.delete(path));
      }
      return;
    }
    if (Subtrees.standsAlone(path) && (exact || goalPaths.contains(path))) {
      if (exact
          || (!unwritableGaps.overlaps(path)
              && Subtrees.select(path, held, this::wasWrittenByOthers) == null)) {
        operations.add(Operation.delete(path));
        return;
      }
      warnings.add(path + " stays, since it holds values that others put there");
    }
    Trees.forEachChild(path, held, (below, child) -> visit(below, null, child, false));
  }

  private boolean wasWrittenByOthers(Path path, Node node) {
    return !goalPaths.contains(Footprint.identifies(path) ? Trees.enclosing(path) : path)
        && !(node instanceof Leaf leaf && isDefault(path, leaf));
  }

  /**
   * Handles a path of the goal that is not in the reading: it is absent, hidden or unread.
   *
   * @param showsOtherValues whether the device shows other values of the change that is being
   *     undone
   */
  private void handleNotShown(Path path, boolean showsOtherValues) {
    if (Trees.find(wanted, path) != null) {
      if (Subtrees.isOrderedEntry(path) && unread.covers(path) && !isLast(path)) {
        warnings.add(path.entry(Key.NONE) + " may be in another order, since it cannot be read");
      }
    } else if (!path.holdsValue()) {
      if (Subtrees.standsAlone(path) && unread.covers(path)) {
        warnings.add(
            path
                + " is left in place without the values that were written, since it cannot be read");
      }
    } else if (gaps.covers(path)) {
      operations.add(Operation.delete(path));
    } else if (Trees.find(device, Trees.enclosing(path)) != null) {
      boolean hidden =
          goal.unshown() == Unshown.ALL
              || (isSecret(path)
                  && (showsOtherValues
                      || goal.unshown() == Unshown.SECRETS
                      || goal.config().cleared().covers(path)));
      if (hidden) {
        operations.add(Operation.delete(path));
      }
      if (hidden && (schema.find(path) == null || schema.require(path).defaultValue() == null)) {
        warnings.add(
            path + " is not shown by the device, so an earlier value of it cannot be put back");
      } else if (isSecret(path)) {
        warnings.add(
            path + " is not shown by the device, which may have kept the value that was sent");
      }
    }
  }

  private boolean isLast(Path entry) {
    List<Key> keys =
        ((Entries) Objects.requireNonNull(Trees.find(wanted, entry.entry(Key.NONE)))).keys();
    return keys.get(keys.size() - 1).equals(entry.last().key());
  }

  private void list(Path path, Entries want, Entries held, boolean all) {
    if (want.order() == null) {
      want.byKey().changesTo(held.byKey(), (key, a, b) -> visit(path.entry(key), a, b, all));
      return;
    }
    // Collect each entry's own corrections first, since an entry that moves must include them.
    Map<Key, List<Operation>> inside = new TreeMap<>();
    want.byKey()
        .changesTo(
            held.byKey(),
            (key, a, b) -> {
              int start = operations.size();
              visit(path.entry(key), a, b, all);
              List<Operation> own = operations.subList(start, operations.size());
              inside.put(key, List.copyOf(own));
              own.clear();
            });
    operations.addAll(
        new Reordering(schema, goal, device, unwritableGaps, goalPaths, warnings::add)
            .of(path, want, held, all, inside));
  }

  private boolean isDefault(Path path, Leaf leaf) {
    SchemaNode node = schema.find(path);
    return node != null && leaf.value().equals(node.defaultValue());
  }

  private boolean isSecret(Path path) {
    return SecretLeaves.isSecret(schema, path);
  }
}
