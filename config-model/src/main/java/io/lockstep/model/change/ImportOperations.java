package io.lockstep.model.change;

import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Computes the operations that update a configuration's imported values from a reading of the
 * device. Values that transactions wrote stay, and so do values in the reading's gaps. None of the
 * operations is sent to the device.
 */
public final class ImportOperations {
  private final PathSet skipped;
  private final PathSet gaps;
  private final List<Operation> operations = new ArrayList<>();

  private ImportOperations(PathSet skipped, PathSet gaps) {
    this.skipped = skipped;
    this.gaps = gaps;
  }

  /** Imports a reading, except in subtrees that transactions deleted, where a value is drift. */
  public static List<Operation> of(Config known, Reading reading) {
    return of(known.root(), reading, known.cleared());
  }

  /** Imports a reading only at the paths that the given operations are about to write or forget. */
  public static List<Operation> under(List<Operation> operations, Branch known, Reading reading) {
    List<Path> paths =
        operations.stream().filter(each -> each.verb() != Verb.MOVE).map(Operation::path).toList();
    return of(known, reading.of(PathSet.of(paths)), PathSet.EMPTY);
  }

  /**
   * @param skipped subtrees in which nothing is adopted or forgotten
   */
  public static List<Operation> of(Branch known, Reading reading, PathSet skipped) {
    ImportOperations importer = new ImportOperations(skipped, reading.gapPaths(gap -> true));
    Set<Path> passed = new TreeSet<>();
    for (Path path : reading.paths().paths()) {
      for (int length = 1; length < path.steps().size(); length++) {
        Path above = path.prefix(length);
        if (Subtrees.standsAlone(above) && passed.add(above)) {
          importer.existence(above, Trees.find(known, above), Trees.find(reading.root(), above));
        }
      }
      importer.visit(path, Trees.find(known, path), Trees.find(reading.root(), path));
    }
    return Operation.ordered(importer.operations);
  }

  /**
   * Handles an entry or presence container above a path that was read. The reading shows only
   * whether it exists.
   */
  private void existence(Path path, @Nullable Node known, @Nullable Node shown) {
    if (known == null && shown instanceof Branch branch && !skipped.covers(path)) {
      operations.add(new Operation(Verb.ADOPT, path, Subtrees.shell(path, branch)));
    } else if (shown == null && !gaps.overlaps(path)) {
      visit(path, known, null);
    }
  }

  private void visit(Path path, @Nullable Node known, @Nullable Node shown) {
    if (skipped.covers(path)) {
      return;
    }
    if (known == null && shown != null) {
      appeared(path, shown);
    } else if (known != null && shown == null) {
      vanished(path, known);
    } else if (known instanceof Leaf old && shown instanceof Leaf now) {
      if (old.writer() < 0 && !old.value().equals(now.value())) {
        operations.add(new Operation(Verb.ADOPT, path, now));
      }
    } else if (known instanceof Branch old && shown instanceof Branch now) {
      old.children().changesTo(now.children(), (name, a, b) -> visit(path.child(name), a, b));
    } else if (known instanceof Entries old && shown instanceof Entries now) {
      list(path, old, now);
    }
  }

  private void appeared(Path path, Node shown) {
    if (!skipped.overlaps(path)) {
      operations.add(new Operation(Verb.ADOPT, path, shown));
      return;
    }
    if (Trees.isPresence(path)) {
      operations.add(new Operation(Verb.ADOPT, path, Branch.EMPTY));
    }
    Trees.forEachChild(path, shown, (below, child) -> visit(below, null, child));
  }

  private void vanished(Path path, Node known) {
    if (gaps.covers(path) || Footprint.identifies(path)) {
      return;
    }
    // Forgetting a non-presence container could also drop the copy of its entry's key.
    boolean whole = known instanceof Leaf || Subtrees.standsAlone(path);
    if (whole && !gaps.overlaps(path) && Subtrees.written(path, known) == null) {
      operations.add(new Operation(Verb.FORGET, path, null));
    } else {
      Trees.forEachChild(path, known, (below, child) -> visit(below, child, null));
    }
  }

  /** Imported entries take the device's order. Written entries keep their relative order. */
  private void list(Path path, Entries known, Entries shown) {
    if (known.order() == null) {
      known.byKey().changesTo(shown.byKey(), (key, a, b) -> visit(path.entry(key), a, b));
      return;
    }
    List<Key> keys = new ArrayList<>(known.keys());
    shown.keys().stream()
        .filter(key -> known.entry(key) == null && !skipped.covers(path.entry(key)))
        .forEach(keys::add);
    keys.forEach(key -> visit(path.entry(key), known.entry(key), shown.entry(key)));
    Predicate<Key> written =
        key -> {
          Branch entry = known.entry(key);
          return entry != null
              && Subtrees.writer(entry.children().require(key.names().get(0))) >= 0;
        };
    List<Key> order = shown.keys().stream().filter(new TreeSet<>(keys)::contains).toList();
    order = ListOrder.completed(ListOrder.sorted(order, keys, written), keys, key -> true);
    for (Key key : ListOrder.toAppend(keys, order)) {
      operations.add(new Operation(Verb.MOVE, path.entry(key), null));
    }
  }
}
