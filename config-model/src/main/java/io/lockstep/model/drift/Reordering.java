package io.lockstep.model.drift;

import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Goal;
import io.lockstep.model.change.ListOrder;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Puts the entries of a user-ordered list into a goal's order, moving as few entries as possible.
 *
 * @param device the device's values, including those that do not fit the model but can be written
 *     back
 * @param unwritableGaps the subtrees in which the device holds something that could not be written
 *     back
 * @param goalPaths the goal's paths
 */
record Reordering(
    Schema schema,
    Goal goal,
    Branch device,
    PathSet unwritableGaps,
    Set<Path> goalPaths,
    Consumer<String> warn) {
  /**
   * Returns all the operations for one list.
   *
   * @param all whether the goal names the whole list
   * @param inside the corrections within each entry, which are merged into an entry that moves
   */
  List<Operation> of(
      Path path, Entries want, Entries held, boolean all, Map<Key, List<Operation>> inside) {
    List<Key> staying =
        held.keys().stream()
            .filter(
                key ->
                    !inside
                        .getOrDefault(key, List.of())
                        .contains(Operation.delete(path.entry(key))))
            .toList();
    Predicate<Key> added =
        key -> held.entry(key) == null && !inside.getOrDefault(key, List.of()).isEmpty();
    List<Key> tail =
        ListOrder.toAppend(
            staying, ListOrder.completed(order(path, want, staying, all), want.keys(), added));
    if (tail.stream()
        .anyMatch(key -> held.entry(key) != null && unwritableGaps.overlaps(path.entry(key)))) {
      warn.accept(
          path
              + " is left in another order, since entries that would have to be rewritten cannot be read whole");
      tail = want.keys().stream().filter(added).toList();
    }
    List<Operation> appended = new ArrayList<>();
    for (Key key : tail) {
      List<Operation> own = Objects.requireNonNullElse(inside.remove(key), List.of());
      appended.addAll(held.entry(key) == null ? own : move(path.entry(key), own));
    }
    List<Operation> operations = new ArrayList<>();
    inside.values().forEach(operations::addAll);
    operations.addAll(appended);
    return operations;
  }

  /**
   * Returns the order that the device's entries must have. Entries outside the goal keep their
   * order.
   */
  private List<Key> order(Path list, Entries want, List<Key> present, boolean all) {
    Predicate<Key> enforced =
        key -> goal.enforces(want.byKey().require(key).children().require(key.names().get(0)));
    // An entry that somebody made again in a deleted subtree has no place that a transaction chose.
    Predicate<Key> placed =
        key -> {
          Path entry = list.entry(key);
          return all
              || goalPaths.contains(entry)
              || goal.exact().covers(entry)
              || (goal.everything() && goal.config().cleared().covers(entry) && enforced.test(key));
        };
    if (ListOrder.misplaces(present, want.keys(), placed)) {
      return ListOrder.sorted(present, want.keys(), key -> true);
    }
    return ListOrder.sorted(present, want.keys(), enforced);
  }

  /** gNMI can only append, so an entry is deleted and written again, as the device has it now. */
  private List<Operation> move(Path entry, List<Operation> corrections) {
    Branch root = new Config(device, PathSet.EMPTY).apply(corrections).root();
    Node copy = Objects.requireNonNull(Trees.find(root, entry));
    Node ours = Trees.find(goal.config().root(), entry);
    Node hidden =
        ours == null
            ? null
            : Subtrees.select(
                entry,
                ours,
                (path, node) ->
                    node instanceof Leaf leaf
                        && leaf.writer() >= 0
                        && !Footprint.identifies(path)
                        && Trees.find(root, Trees.enclosing(path)) != null
                        && (SecretLeaves.isSecret(schema, path) || Trees.find(root, path) == null));
    return List.of(
        Operation.delete(entry),
        Operation.update(entry, hidden == null ? copy : Trees.merge(copy, hidden)));
  }
}
