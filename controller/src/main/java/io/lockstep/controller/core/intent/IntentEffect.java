package io.lockstep.controller.core.intent;

import io.lockstep.api.log.IntentChange;
import io.lockstep.model.change.Claims;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.change.Ownership;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.change.Transition;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Works out the operations that follow from new claims on one configuration. Whenever that
 * configuration changes beneath an unfinished transaction, through an abort or a read of the
 * device, they are worked out again. So the priors are what the device really held.
 */
public final class IntentEffect {
  private final TargetModel model;
  private final IntentChange change;
  private final long index;
  private final PathSet unknown;
  private final Config before;
  private final Ownership declared;

  /** The claims of all intents after the change, and those of the intents that it names. */
  private final Branch claimed;

  private final Branch named;
  private final Priors priors;
  private final List<Operation> updates = new ArrayList<>();
  private Branch root;

  private IntentEffect(
      TargetModel model,
      IntentChange change,
      long index,
      PathSet unknown,
      Config before,
      Ownership declared) {
    this.model = model;
    this.change = change;
    this.index = index;
    this.unknown = unknown;
    this.before = before;
    this.declared = declared;
    this.claimed = declared.allClaims();
    this.named = declared.claims(change.getNamesList());
    this.priors = new Priors(before.ownership());
    this.root = before.root();
  }

  /**
   * Returns no operation if neither a value nor ownership changes.
   *
   * @param declarations from {@link Ownership#declare}
   * @param unknown where an entry that Lockstep does not know may be on the device all the same
   */
  public static List<Operation> of(
      TargetModel model,
      IntentChange change,
      long index,
      Config before,
      List<Operation> declarations,
      PathSet unknown) {
    List<String> here = Ownership.declaredBy(declarations);
    Ownership asked = before.apply(declarations).ownership();
    Ownership declared = before.ownership();
    for (String intent : here) {
      Node claims = Claims.keepingWriters(declared.claims(intent), asked.claims(intent));
      declared = declared.withClaims(intent, (Branch) claims);
    }
    IntentChange onTarget = change.toBuilder().clearNames().addAllNames(here).build();
    return new IntentEffect(model, onTarget, index, unknown, before, declared).operations();
  }

  private List<Operation> operations() {
    Branch claimedBefore = before.ownership().allClaims();
    release(Path.ROOT, claimedBefore, claimed);
    claim(Path.ROOT, named, claimedBefore, root);
    write();
    returnDisplaced(Path.ROOT, priors.tree(), claimed);
    for (String intent : change.getNamesList()) {
      Claims.forEachOrderedList(Path.ROOT, declared.claims(intent), this::arrange);
    }
    Config after = new Config(root, before.cleared(), declared.withPriors(priors.tree()));
    return Operation.ordered(
        Transition.between(before, after, unknown).stream().map(this::sent).toList());
  }

  /** Gives up what has lost its last owner, from the leaves upwards. */
  @SuppressWarnings("ReferenceEquality")
  private void release(Path path, Node was, @Nullable Node is) {
    if (was == is) {
      return;
    }
    Trees.forEachChild(
        path, was, (below, child) -> release(below, child, Subtrees.child(is, below)));
    if (is != null) {
      return;
    }
    if (Subtrees.standsAlone(path)) {
      releaseEntry(path);
    } else if (was instanceof Leaf && !Footprint.identifies(path)) {
      // A leaf that was overridden holds someone else's value, which stays.
      if (!change.getKeep() && Claims.holds(was, Trees.find(root, path))) {
        root = Trees.put(root, path, priors.at(path), 0);
      }
      priors.forget(path);
    }
  }

  private void releaseEntry(Path path) {
    if (!(Trees.find(root, path) instanceof Branch entry)) {
      priors.forgetAll(path);
      return;
    }
    Node earlier = priors.at(path);
    if (!change.getKeep() && !priors.hasAny(path) && !holdsOthersValues(path, entry)) {
      root = Trees.put(root, path, null, 0);
    } else if (!change.getKeep() && (earlier == null || Priors.writerOf(path, earlier) < 0)) {
      // The entry is no longer Lockstep's to enforce.
      Node shell = Subtrees.withWriters(Subtrees.shell(path, entry), writer -> -Math.abs(writer));
      root = Trees.put(root, path, Trees.merge(entry, shell), 0);
    }
    priors.forget(path);
  }

  private boolean holdsOthersValues(Path path, Branch entry) {
    return Subtrees.select(
            path,
            entry,
            (below, node) ->
                !path.equals(Footprint.identifies(below) ? Trees.enclosing(below) : below)
                    && !model.isReportedDefault(below, node))
        != null;
  }

  /** Remembers what newly claimed nodes hold, and collects the updates that the claims need. */
  private void claim(Path path, Node wanted, @Nullable Node was, @Nullable Node held) {
    boolean remembered =
        wanted instanceof Leaf ? !Footprint.identifies(path) : Subtrees.standsAlone(path);
    if (remembered && change.getAdopt()) {
      priors.forget(path);
    } else if (remembered && was == null) {
      remember(path, held);
    }
    if (wanted instanceof Leaf leaf) {
      if (!Claims.holds(leaf, held) || (remembered && isImported(path, held))) {
        updates.add(Operation.update(path, new Leaf(leaf.value(), index)));
      }
      return;
    }
    if (held == null && was == null && !unknown.overlaps(path) && !priors.hasAny(path)) {
      updates.add(Operation.update(path, Subtrees.withWriters(wanted, writer -> index)));
      return;
    }
    if (remembered && (held == null || (isImported(path, held) && Claims.isBare(path, wanted)))) {
      updates.add(Operation.update(path, Priors.empty(path, index)));
    }
    Trees.forEachChild(
        path,
        wanted,
        (below, child) -> {
          if (!below.isKeyLeaf()) {
            claim(below, child, Subtrees.child(was, below), Subtrees.child(held, below));
          }
        });
  }

  private void remember(Path path, @Nullable Node held) {
    if (held instanceof Leaf) {
      priors.remember(path, held);
    } else if (held != null) {
      priors.rememberExistence(path, Priors.writerOf(path, held));
    } else if (!path.holdsValue() && unknown.overlaps(path)) {
      priors.rememberExistence(path, -index);
    }
  }

  private static boolean isImported(Path path, @Nullable Node held) {
    return held != null && Priors.writerOf(path, held) < 0;
  }

  /**
   * Makes the updates. What they displace through a choice becomes a prior. A claimed node is never
   * displaced: it stays, and validation then refuses the result.
   */
  private void write() {
    for (Operation operation : updates.isEmpty() ? updates : model.expand(root, updates)) {
      Path path = operation.path();
      if (operation.verb() != Verb.DELETE) {
        put(operation);
      } else if (Trees.find(claimed, path) == null) {
        priors.remember(path, Objects.requireNonNull(Trees.find(root, path)));
        root = Trees.put(root, path, null, 0);
      }
    }
  }

  /** Handles the priors that no intent claims, which are those that a claim has displaced. */
  private void returnDisplaced(Path path, Node prior, @Nullable Node claim) {
    Node held = Trees.find(root, path);
    if (claim != null || (held != null && !(prior instanceof Leaf))) {
      Trees.forEachChild(
          path,
          prior,
          (below, child) -> {
            if (!Footprint.identifies(below)) {
              returnDisplaced(below, child, Subtrees.child(claim, below));
            }
          });
      if (claim == null && Subtrees.standsAlone(path)) {
        priors.forget(path);
      }
      return;
    }
    if (held == null && Trees.find(root, Trees.enclosing(path)) != null) {
      List<Path> rivals = model.displaced(root, path, prior);
      if (rivals.isEmpty()) {
        put(
            Operation.update(
                path,
                Subtrees.withWriters(
                    prior, writer -> writer == Ownership.PLACEHOLDER ? -index : writer)));
      } else if (rivals.stream().anyMatch(this::keepsWhatItDisplaced)) {
        return;
      }
    }
    priors.forgetAll(path);
  }

  private boolean keepsWhatItDisplaced(Path rival) {
    return Trees.find(claimed, rival) != null
        && !(change.getAdopt() && Trees.find(named, rival) != null);
  }

  /** Puts an intent's entries of a user-ordered list in its order. Other entries do not move. */
  private void arrange(Path path, Entries wanted) {
    if (Trees.find(root, path) instanceof Entries held && !Claims.inOneOrder(wanted, held)) {
      Iterator<Key> next = wanted.keys().iterator();
      Entries arranged = Entries.empty(path.last().name());
      for (Key place : held.keys()) {
        Key key = wanted.entry(place) == null ? place : next.next();
        arranged = arranged.with(key, held.entry(key));
      }
      root = Trees.put(root, path, arranged, 0);
    }
  }

  private void put(Operation update) {
    root = new Config(root, PathSet.EMPTY).apply(List.of(update)).root();
  }

  /**
   * An imported value may be out of date. So taking one over counts as a write even if the values
   * are equal, which makes the master read the device first.
   */
  private Operation sent(Operation operation) {
    Path path = operation.path();
    if (operation.verb() != Verb.ADOPT || Subtrees.writer(operation.written()) != index) {
      return operation;
    }
    return path.isKeyLeaf()
        ? Operation.update(path.parent(), Priors.empty(path.parent(), index))
        : Operation.update(path, operation.written());
  }
}
