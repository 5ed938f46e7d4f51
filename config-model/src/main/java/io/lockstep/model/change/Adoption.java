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
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An import: the operations that make the imported values those that a device holds now. What a
 * transaction wrote or deleted stays as it is, and nothing reaches the device.
 */
public final class Adoption implements Diff.Visitor {
  private final PathSet cleared;
  private final List<Operation> operations = new ArrayList<>();

  private Adoption(PathSet cleared) {
    this.cleared = cleared;
  }

  public static List<Operation> of(Config known, Branch device) {
    Adoption adoption = new Adoption(known.cleared());
    Diff.walk(known.root(), device, adoption);
    return Operation.ordered(adoption.operations);
  }

  @Override
  public void differs(Path path, @Nullable Node known, @Nullable Node actual) {
    if (cleared.covers(path)) {
      return;
    }
    if (known == null) {
      Node found = Objects.requireNonNull(actual);
      if (cleared.overlaps(path)) {
        if (Trees.isPresence(path)) {
          operations.add(new Operation(Verb.ADOPT, path, Branch.EMPTY));
        }
        Trees.forEachChild(path, found, (below, child) -> differs(below, null, child));
      } else {
        operations.add(new Operation(Verb.ADOPT, path, found));
      }
    } else if (actual == null) {
      if (!isImported(path, known)) {
        Trees.forEachChild(path, known, (below, child) -> differs(below, child, null));
      } else if (!Footprint.identifies(path)) {
        operations.add(new Operation(Verb.FORGET, path, null));
      }
    } else if (known instanceof Leaf old
        && actual instanceof Leaf now
        && old.writer() < 0
        && !old.value().equals(now.value())) {
      operations.add(new Operation(Verb.ADOPT, path, now));
    }
  }

  @Override
  public void reordered(Path list, Entries known, Entries actual, int from) {
    for (Key key : actual.keys().subList(from, actual.keys().size())) {
      Path path = list.entry(key);
      Branch entry = known.entry(key);
      if (entry != null && isImported(path, entry)) {
        operations.add(new Operation(Verb.FORGET, path, null));
        entry = null;
      }
      Diff.walk(path, entry, actual.entry(key), this);
    }
  }

  private boolean isImported(Path path, Node node) {
    return Resend.written(path, node, cleared) == null;
  }
}
