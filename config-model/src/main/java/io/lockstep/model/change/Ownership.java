package io.lockstep.model.change;

import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the intents own on one target. An intent's <i>claims</i> are the values that it names. The
 * <i>priors</i> are the values that the claims overwrote or displaced, and the keys of the claimed
 * entries that existed before.
 *
 * <p>All of this is one tree, whose top level has a container for each intent and one for the
 * priors. The verbs OWN and DISOWN change that tree, so ownership is logged, inverted and
 * recomputed together with the values.
 */
public record Ownership(Branch tree) {
  public static final Ownership NONE = new Ownership(Branch.EMPTY);

  /**
   * The writer of an entry or presence container that is among the priors only because it lies
   * above one of them.
   */
  public static final long PLACEHOLDER = Long.MAX_VALUE;

  // No YANG module can have these names, so no path of a value equals a path in this tree.
  private static final String INTENTS = "(intent)";
  static final Name PRIORS = new Name("(ownership)", "priors", Name.Kind.CONTAINER);

  public boolean isEmpty() {
    return tree.children().isEmpty();
  }

  /** The names of the intents that own anything, sorted. */
  public List<String> intents() {
    return tree.children().keys().stream()
        .filter(name -> !name.equals(PRIORS))
        .map(Name::local)
        .toList();
  }

  public boolean has(String intent) {
    return tree.child(nameOf(intent)) != null;
  }

  public Branch claims(String intent) {
    return part(nameOf(intent));
  }

  /** The claims of these intents, merged into one tree. */
  public Branch claims(Collection<String> intents) {
    Branch all = Branch.EMPTY;
    for (String intent : intents) {
      all = all.children().isEmpty() ? claims(intent) : (Branch) Trees.merge(all, claims(intent));
    }
    return all;
  }

  public Branch allClaims() {
    return claims(intents());
  }

  public Branch priors() {
    return part(PRIORS);
  }

  /** The intents that claim the node at a path, or anything below it. */
  public List<String> owners(Path path) {
    return intents().stream().filter(intent -> Trees.find(claims(intent), path) != null).toList();
  }

  /**
   * The intents that have claims where two trees of values differ. This spares most changes a walk
   * over all claims.
   */
  public List<String> concernedBy(Branch before, Branch after) {
    List<Path> changed = new ArrayList<>();
    Diff.walk(
        before,
        after,
        new Diff.Visitor() {
          @Override
          public void differs(Path path, @Nullable Node was, @Nullable Node is) {
            changed.add(path);
          }

          @Override
          public void reordered(Path list, Entries was, Entries is, int from) {
            changed.add(list);
          }
        });
    return intents().stream()
        .filter(
            intent -> changed.stream().anyMatch(path -> Trees.find(claims(intent), path) != null))
        .toList();
  }

  /** The intents whose claims, or the writers of those, are not the same in another ownership. */
  public List<String> differingFrom(Ownership other) {
    List<String> intents = new ArrayList<>(0);
    tree.children()
        .changesTo(
            other.tree.children(),
            (name, ours, theirs) -> {
              if (!name.equals(PRIORS)) {
                intents.add(name.local());
              }
            });
    return intents;
  }

  public Ownership withClaims(String intent, Branch claims) {
    return new Ownership(tree.with(nameOf(intent), claims));
  }

  public Ownership withPriors(Branch priors) {
    return new Ownership(tree.with(PRIORS, priors));
  }

  /** The operations that make an intent claim exactly these values, whatever it claimed before. */
  public static List<Operation> declare(String intent, Branch claims) {
    Path top = Path.ROOT.child(nameOf(intent));
    return List.of(new Operation(Verb.DISOWN, top, null), new Operation(Verb.OWN, top, claims));
  }

  /** The intents that the operations of {@link #declare} are about. */
  public static List<String> declaredBy(List<Operation> declarations) {
    return declarations.stream()
        .filter(each -> each.verb() == Verb.DISOWN)
        .map(each -> each.path().last().name().local())
        .toList();
  }

  /**
   * The claims and priors that operations add or remove, as updates at the paths of their values.
   */
  public List<Operation> valuesChangedBy(List<Operation> operations) {
    List<Operation> values = new ArrayList<>();
    for (Operation operation : operations) {
      if (operation.changesOwnership()) {
        Node node =
            operation.verb() == Verb.OWN ? operation.node() : Trees.find(tree, operation.path());
        if (node != null) {
          values.add(Operation.update(valuePath(operation.path()), node));
        }
      }
    }
    return values;
  }

  /** The text of a path from a footprint, which is a value's path or stands for a whole intent. */
  public static String describe(Path path) {
    return !path.isRoot() && path.last().name().module().equals(INTENTS)
        ? "intent '" + path.last().name().local() + "'"
        : path.toString();
  }

  /** Converts a path in the tree of ownership to the path of the value that it is about. */
  public static Path valuePath(Path path) {
    return new Path(path.steps().subList(1, path.steps().size()));
  }

  private Branch part(Name name) {
    return tree.child(name) instanceof Branch part ? part : Branch.EMPTY;
  }

  private static Name nameOf(String intent) {
    return new Name(INTENTS, intent, Name.Kind.CONTAINER);
  }
}
