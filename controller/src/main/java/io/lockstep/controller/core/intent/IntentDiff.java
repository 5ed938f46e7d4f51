package io.lockstep.controller.core.intent;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.IntentChange;
import io.lockstep.api.v1.OwnershipChange.Kind;
import io.lockstep.model.change.Claims;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.DiffDigest;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What a review shows of a change of ownership, beside the values that change. */
public final class IntentDiff {
  /** A leaf or an entry whose ownership changes while its value stays. */
  public record Line(Path path, String intent, Kind kind, String reason) {}

  private final IntentChange change;
  private final Config before;
  private final Config after;
  private final Priors priorsBefore;
  private final List<Line> lines = new ArrayList<>();

  private IntentDiff(IntentChange change, Config before, Config after) {
    this.change = change;
    this.before = before;
    this.after = after;
    this.priorsBefore = new Priors(before.ownership());
  }

  /**
   * @param change the default instance for a transaction that is not itself a change of intents
   */
  public static List<Line> lines(IntentChange change, Config before, Config after) {
    IntentDiff diff = new IntentDiff(change, before, after);
    for (String intent : intentsOf(before, after)) {
      Branch was = before.ownership().claims(intent);
      Branch is = after.ownership().claims(intent);
      diff.released(intent, Path.ROOT, was, is);
      boolean adopts = change.getAdopt() && change.getNamesList().contains(intent);
      if (adopts || !was.equals(is)) {
        diff.claimed(intent, Path.ROOT, is, before.root(), adopts);
      }
    }
    return diff.lines;
  }

  /** Identifies a target's diff: its values, the changed claims, and its {@link #lines}. */
  public static ByteString digest(IntentChange change, Config before, Config after) {
    DiffDigest digest = new DiffDigest().add(before.root(), after.root());
    for (String intent : change.getNamesList()) {
      digest.add(intent).add(before.ownership().claims(intent), after.ownership().claims(intent));
    }
    for (Line line : lines(change, before, after)) {
      digest.add(line.path.toString()).add(line.intent).add(line.kind.name()).add(line.reason);
    }
    return digest.add(change.getAdopt() ? "adopt" : "").finish();
  }

  /** The intents that own anything in either configuration. */
  private static Set<String> intentsOf(Config before, Config after) {
    Set<String> intents = new TreeSet<>(before.ownership().intents());
    intents.addAll(after.ownership().intents());
    return intents;
  }

  /** Adds a line for each new or adopted claim whose value is there already. */
  private void claimed(String intent, Path path, Node claim, @Nullable Node held, boolean adopts) {
    if (!Claims.holds(claim, held) || Footprint.identifies(path)) {
      return;
    }
    if (!(claim instanceof Leaf) && !Claims.isBare(path, claim)) {
      Trees.forEachChild(
          path,
          claim,
          (below, child) -> claimed(intent, below, child, Subtrees.child(held, below), adopts));
      return;
    }
    Node earlier = Trees.find(before.ownership().claims(intent), path);
    if (adopts && (!Claims.holds(claim, earlier) || priorsBefore.at(path) != null)) {
      lines.add(new Line(path, intent, Kind.ADOPTED, ""));
    } else if (!Claims.holds(claim, earlier)) {
      lines.add(new Line(path, intent, Kind.CLAIMED, ""));
    }
  }

  /** Adds a line for each leaf or entry that an intent no longer claims, and that stays. */
  @SuppressWarnings("ReferenceEquality")
  private void released(String intent, Path path, Node was, @Nullable Node is) {
    Node held = Trees.find(after.root(), path);
    if (was == is || held == null) {
      return;
    }
    int start = lines.size();
    Trees.forEachChild(
        path, was, (below, child) -> released(intent, below, child, Subtrees.child(is, below)));
    if (is != null || !Claims.holds(held, Trees.find(before.root(), path))) {
      return;
    }
    // An entry needs a line if no line says why something in it stays. That it existed before, or
    // that another intent has values in it, surprises nobody unless the intent named only the
    // entry.
    boolean shown =
        was instanceof Leaf
            ? !Footprint.identifies(path)
            : Subtrees.standsAlone(path)
                && lines.size() == start
                && (Claims.isBare(path, was) || priorsBefore.at(path) == null);
    if (shown) {
      lines.add(new Line(path, intent, Kind.RELEASED, whyItStays(path, was, held)));
    }
  }

  private String whyItStays(Path path, Node claim, Node held) {
    List<String> owners = after.ownership().owners(path);
    if (!owners.isEmpty()) {
      return OwnershipRules.own(owners) + (held instanceof Leaf ? " it" : " it or values in it");
    }
    if (!Claims.holds(claim, held)) {
      return "it was overridden, and the value is someone else's";
    }
    if (change.getKeep()) {
      return "--keep leaves it";
    }
    if (held instanceof Leaf) {
      return "it had this value before";
    }
    return priorsBefore.at(path) != null ? "it existed before" : "it holds other values";
  }
}
