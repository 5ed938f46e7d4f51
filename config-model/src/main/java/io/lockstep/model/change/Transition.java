package io.lockstep.model.change;

import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.SortedTree;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Computes the smallest operations that turn a configuration, and a device that holds it, into
 * exactly another configuration. Their deletes leave no trace in {@link Config#cleared}. The
 * transition from a change's result back to its start is the change's inverse.
 */
public final class Transition implements Diff.Visitor {
  private final PathSet unknown;
  private final List<Operation> operations = new ArrayList<>();

  private Transition(PathSet unknown) {
    this.unknown = unknown;
  }

  /**
   * @param unknown subtrees in which an entry that {@code to} lacks may have been on the device
   *     anyway; only such an entry's known leaves are deleted, and the entry is forgotten
   */
  public static List<Operation> between(Config from, Config to, PathSet unknown) {
    Transition transition = new Transition(unknown);
    Diff.walk(from.root(), to.root(), transition);
    PathSet cleared = from.cleared();
    for (Operation operation : transition.operations) {
      cleared = operation.verb() == Verb.DELETE ? cleared.with(operation.path()) : cleared;
    }
    cleared
        .tree()
        .changesTo(
            to.cleared().tree(),
            (path, was, is) -> transition.add(is == null ? Verb.RELEASE : Verb.CLAIM, path, null));
    transition.operations.addAll(OwnershipTransition.between(from.ownership(), to.ownership()));
    return Operation.ordered(transition.operations);
  }

  /**
   * Returns the entries and presence containers that a transition leaves on the device, because it
   * is not known whether they existed before.
   */
  public static PathSet unknownIn(List<Operation> transition) {
    return PathSet.of(
        transition.stream()
            .filter(each -> each.verb() == Verb.FORGET && Subtrees.standsAlone(each.path()))
            .map(Operation::path)
            .toList());
  }

  @Override
  public void differs(Path path, @Nullable Node before, @Nullable Node after) {
    if (after == null) {
      remove(path, Objects.requireNonNull(before));
    } else if (before instanceof Branch && after instanceof Branch presence) {
      add(Verb.ADOPT, path, new Branch(SortedTree.empty(), presence.writer()));
    } else if (before instanceof Leaf a && after instanceof Leaf b && a.value().equals(b.value())) {
      add(Verb.ADOPT, path, after);
    } else {
      add(Verb.UPDATE, path, after);
    }
  }

  @Override
  public void reordered(Path list, Entries before, Entries after, int position) {
    // gNMI can only append, so entries that are out of place are deleted and written again.
    for (Key key : after.keys().subList(position, after.keys().size())) {
      if (before.entry(key) != null) {
        add(Verb.DELETE, list.entry(key), null);
      }
      add(Verb.UPDATE, list.entry(key), after.entry(key));
    }
  }

  private void remove(Path path, Node node) {
    boolean standsAlone = Subtrees.standsAlone(path);
    if (standsAlone
        ? !unknown.overlaps(path)
        : node instanceof Leaf && !Footprint.identifies(path)) {
      add(Verb.DELETE, path, null);
      return;
    }
    Trees.forEachChild(path, node, this::remove);
    if (standsAlone || node instanceof Leaf) {
      add(Verb.FORGET, path, null);
    }
  }

  private void add(Verb verb, Path path, @Nullable Node node) {
    operations.add(new Operation(verb, path, node));
  }
}
