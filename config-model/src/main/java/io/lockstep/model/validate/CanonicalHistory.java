package io.lockstep.model.validate;

import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.ReversibleChange;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.change.Transition;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * Converts the changes that led to a configuration to canonical spelling, so that each leads from
 * one converted configuration to the next.
 *
 * <p>If an entry existed under two spellings of its key, converting the operations is not enough:
 * deleting one spelling would now remove the values of both. Such operations are recomputed.
 */
public final class CanonicalHistory {
  private final Schema schema;

  /** All spellings of each entry that ever had a non-canonical spelling, by canonical path. */
  private final Map<Path, Set<Path>> spellings = new TreeMap<>();

  private CanonicalHistory(Schema schema) {
    this.schema = schema;
  }

  /**
   * @param changes consecutive changes, newest first; the result is in the same order
   */
  public static List<ReversibleChange> of(
      Schema schema, Config latest, List<ReversibleChange> changes) {
    if (!schema.root().holdsCanonicalForm()) {
      return changes;
    }
    CanonicalHistory history = new CanonicalHistory(schema);
    history.noteSpellings(Path.ROOT, latest.root());
    List<ReversibleChange> respelled = new ArrayList<>(changes.size());
    Config after = latest;
    for (ReversibleChange change : changes) {
      Config before = after.apply(change.inverse());
      for (Operation operation : change.inverse()) {
        if (operation.node() != null) {
          history.noteSpellings(operation.path(), operation.written());
        }
      }
      respelled.add(history.respell(change, before, after));
      after = before;
    }
    return respelled;
  }

  private void noteSpellings(Path path, Node node) {
    if (!path.isRoot() && path.last().isEntry()) {
      Path canonical = CanonicalSpelling.path(schema, path);
      if (!canonical.equals(path)) {
        spellings.computeIfAbsent(canonical, first -> new TreeSet<>(Set.of(first))).add(path);
      }
    }
    Trees.forEachChild(path, node, this::noteSpellings);
  }

  private ReversibleChange respell(ReversibleChange change, Config before, Config after) {
    List<Operation> operations = CanonicalSpelling.of(schema, change.operations());
    List<Operation> inverse = CanonicalSpelling.of(schema, change.inverse());
    List<Path> touched = new ArrayList<>();
    for (Operation operation : Iterables.concat(change.operations(), change.inverse())) {
      touched.addAll(entrySpelledTwice(operation.path(), before, after));
    }
    if (touched.isEmpty()) {
      return new ReversibleChange(operations, inverse);
    }
    change.inverse().forEach(operation -> touched.add(operation.path()));
    // An entry's position in a user-ordered list shows only in the whole list.
    PathSet scope = PathSet.of(touched.stream().map(Subtrees::widenedToOrderedList).toList());
    Config from = CanonicalSpelling.of(schema, part(before, scope));
    Config to = CanonicalSpelling.of(schema, part(after, scope));
    PathSet canonicalScope = PathSet.of(CanonicalSpelling.ofPaths(schema, scope.paths()));
    boolean arrives = part(from.apply(operations), canonicalScope).root().equals(to.root());
    return new ReversibleChange(
        arrives ? operations : Transition.between(from, to, Transition.unknownIn(operations)),
        Transition.between(to, from, Transition.unknownIn(inverse)));
  }

  /** All spellings of the first entry on a path that also exists in another spelling, or none. */
  private Set<Path> entrySpelledTwice(Path path, Config before, Config after) {
    Path canonical = CanonicalSpelling.path(schema, path);
    Predicate<Path> exists =
        entry ->
            Trees.find(before.root(), entry) != null || Trees.find(after.root(), entry) != null;
    for (int length = 1; length <= path.steps().size(); length++) {
      Path own = path.prefix(length);
      Path entry = canonical.prefix(length);
      Set<Path> all = spellings.getOrDefault(entry, Set.of(entry));
      if (own.last().isEntry()
          && all.stream().anyMatch(other -> !other.equals(own) && exists.test(other))) {
        return Sets.union(all, Set.of(own));
      }
    }
    return Set.of();
  }

  /**
   * Extracts the part that a change touches, since converting all of a large configuration is slow.
   */
  private static Config part(Config config, PathSet scope) {
    List<Path> all = config.cleared().paths();
    List<Path> cleared = new ArrayList<>();
    for (Path path : scope.paths()) {
      int rank = config.cleared().tree().rank(path);
      if (rank > 0 && all.get(rank - 1).covers(path)) {
        cleared.add(all.get(rank - 1));
      }
      for (int i = rank; i < all.size() && path.covers(all.get(i)); i++) {
        cleared.add(all.get(i));
      }
    }
    return new Config(Subtrees.along(config.root(), scope), PathSet.of(cleared));
  }
}
