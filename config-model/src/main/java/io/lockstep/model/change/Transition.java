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
 * The smallest operations that take a configuration, and a device that holds it, to another one.
 * From a change's result back to its start, they are its inverse.
 */
public final class Transition implements Diff.Visitor {
  private final Config from;
  private final Config to;
  private final boolean deviceWasRead;
  private final List<Operation> operations = new ArrayList<>();

  private Transition(Config from, Config to, boolean deviceWasRead) {
    this.from = from;
    this.to = to;
    this.deviceWasRead = deviceWasRead;
  }

  /**
   * @param deviceWasRead if not, an entry that {@code to} lacks may hold values that we never knew,
   *     so only its known leaves are deleted
   */
  public static List<Operation> between(Config from, Config to, boolean deviceWasRead) {
    Transition transition = new Transition(from, to, deviceWasRead);
    Diff.walk(from.root(), to.root(), transition);
    from.cleared()
        .tree()
        .changesTo(
            to.cleared().tree(),
            (path, was, is) -> transition.add(is == null ? Verb.RELEASE : Verb.CLAIM, path, null));
    return Operation.ordered(transition.operations);
  }

  /**
   * Fits a transition to another start than the one that it was worked out from. It sent nothing
   * where the device was right already, and that may no longer be so. The very same list if it is.
   */
  public static List<Operation> from(Config start, List<Operation> transition) {
    Config deleted =
        start.apply(transition.stream().filter(each -> each.verb() == Verb.DELETE).toList());
    List<Operation> fitted = new ArrayList<>();
    for (Operation operation : transition) {
      Path path = operation.path();
      if (operation.verb() == Verb.ADOPT && !holds(start, path, operation.written())) {
        fitted.add(Operation.update(path, operation.written()));
      } else if (operation.verb() != Verb.FORGET || isHollow(deleted, path)) {
        fitted.add(operation);
      }
    }
    return fitted.equals(transition) ? transition : Operation.ordered(fitted);
  }

  private static boolean holds(Config config, Path path, Node node) {
    Node held = Trees.find(config.root(), path);
    if (held instanceof Leaf a && node instanceof Leaf b) {
      return a.value().equals(b.value());
    }
    return held != null;
  }

  /** Whether the entry or presence container that a path is, or names, holds nothing but names. */
  private static boolean isHollow(Config config, Path path) {
    Path owner = path;
    while (!owner.last().isEntry() && !Trees.isPresence(owner)) {
      owner = owner.parent();
    }
    Node held = Trees.find(config.root(), owner);
    List<Path> tips = new ArrayList<>();
    if (held != null) {
      Trees.forEachTip(owner, held, (tip, node) -> tips.add(tip));
    }
    return tips.stream().allMatch(tip -> !tip.holdsValue() || Footprint.identifies(tip));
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
    // gNMI can only append, so what is out of place is taken out and written again.
    for (Key key : after.keys().subList(position, after.keys().size())) {
      if (before.entry(key) != null) {
        add(Verb.DELETE, list.entry(key), null);
      }
      add(Verb.UPDATE, list.entry(key), after.entry(key));
    }
  }

  private void remove(Path path, Node node) {
    boolean standsAlone = path.last().isEntry() || Trees.isPresence(path);
    boolean tip =
        !(node instanceof Entries) && !(node instanceof Branch b && !b.children().isEmpty());
    if (tip ? !Footprint.identifies(path) : standsAlone && isKnown(path)) {
      add(Verb.DELETE, path, null);
      return;
    }
    Trees.forEachChild(path, node, this::remove);
    if (standsAlone || tip) {
      add(Verb.FORGET, path, null);
    }
  }

  private boolean isKnown(Path path) {
    return deviceWasRead || from.cleared().covers(path) || to.cleared().covers(path);
  }

  private void add(Verb verb, Path path, @Nullable Node node) {
    operations.add(new Operation(verb, path, node));
  }
}
