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
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Computes the operations that turn one {@link Ownership} into another, and what they touch. */
public final class OwnershipTransition implements Diff.Visitor {
  private final List<Operation> operations = new ArrayList<>();

  private OwnershipTransition() {}

  public static List<Operation> between(Ownership from, Ownership to) {
    OwnershipTransition transition = new OwnershipTransition();
    Diff.walk(from.tree(), to.tree(), transition);
    return Operation.ordered(transition.operations);
  }

  /**
   * Returns what operations touch in ownership, for telling whether one change can be undone
   * without another: one path for each whole intent, and the paths of the values that they claim or
   * remember. A removed subtree is left out, since the inverse adds it and so names its leaves.
   */
  public static List<Path> footprint(List<Operation> operations) {
    List<Path> paths = new ArrayList<>(0);
    for (Operation operation : operations) {
      if (!operation.changesOwnership()) {
        continue;
      }
      if (!operation.path().steps().get(0).name().equals(Ownership.PRIORS)) {
        paths.add(operation.path().prefix(1));
      }
      Path path = Ownership.valuePath(operation.path());
      if (path.holdsValue()) {
        paths.add(path);
      } else if (operation.node() != null) {
        paths.addAll(Footprint.of(List.of(Operation.update(path, operation.written()))));
      }
    }
    return paths;
  }

  @Override
  public void differs(Path path, @Nullable Node before, @Nullable Node after) {
    if (after == null) {
      // A later change may add to a plain container, so an undo must not remove it as a whole.
      forEachPart(path, Objects.requireNonNull(before), part -> add(Verb.DISOWN, part, null));
    } else if (before instanceof Branch && after instanceof Branch presence) {
      add(Verb.OWN, path, new Branch(SortedTree.empty(), presence.writer()));
    } else {
      add(Verb.OWN, path, after);
    }
  }

  @Override
  public void reordered(Path list, Entries before, Entries after, int from) {
    for (Key key : after.keys().subList(from, after.keys().size())) {
      add(Verb.DISOWN, list.entry(key), null);
      add(Verb.OWN, list.entry(key), after.entry(key));
    }
  }

  /** Visits the topmost leaves, entries and presence containers of a subtree. */
  private static void forEachPart(Path path, Node node, Consumer<Path> visitor) {
    if (node instanceof Leaf || Subtrees.standsAlone(path)) {
      visitor.accept(path);
    } else {
      Trees.forEachChild(path, node, (below, child) -> forEachPart(below, child, visitor));
    }
  }

  private void add(Verb verb, Path path, @Nullable Node node) {
    operations.add(new Operation(verb, path, node));
  }
}
