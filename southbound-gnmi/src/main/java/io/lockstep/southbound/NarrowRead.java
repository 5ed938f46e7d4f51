package io.lockstep.southbound;

import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.Reading.Cause;
import io.lockstep.model.change.Reading.Gap;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;

/**
 * Reads some subtrees in rounds. After each round it determines, for every path, which answer would
 * be conclusive, and requests the answers that are missing. The rounds end, because no path is
 * requested twice and the root's answer is conclusive for all. Rounds run one after the other, so
 * no lock is needed.
 */
final class NarrowRead {
  private final PathReader reader;
  private final AbsenceTrust trust;
  private final Schema schema;
  private final Branch expected;
  private final List<Path> planned;
  private final Map<Path, PathAnswer> answers = new TreeMap<>();

  private Branch values = Branch.EMPTY;

  private NarrowRead(PathReader reader, Schema schema, List<Path> paths, Branch expected) {
    this.reader = reader;
    this.schema = schema;
    this.expected = expected;
    trust = reader.trust();
    planned = ReadPlan.of(reader.dialect(), schema, paths, expected);
  }

  static CompletableFuture<Reading> run(
      PathReader reader, Schema schema, List<Path> paths, Branch expected) {
    return new NarrowRead(reader, schema, paths, expected).round();
  }

  private CompletableFuture<Reading> round() {
    List<Path> decisive = planned.stream().map(this::decisive).toList();
    Set<Path> open = new TreeSet<>(decisive);
    open.removeAll(answers.keySet());
    if (open.isEmpty()) {
      return CompletableFuture.completedFuture(reading(decisive));
    }
    CompletableFuture<List<PathAnswer>> asked =
        open.contains(Path.ROOT)
            ? WholeRead.run(reader, schema, expected).thenApply(List::of)
            : reader.ask(calls(open));
    return asked.thenCompose(
        all -> {
          all.forEach(this::take);
          return round();
        });
  }

  /**
   * Groups paths into calls. A path that is probably absent goes alone, since it would fail a whole
   * Get.
   */
  private List<List<Path>> calls(Set<Path> paths) {
    List<List<Path>> calls = new ArrayList<>();
    List<Path> together = new ArrayList<>();
    for (Path path : paths) {
      if (reader.dialect().reads().bySubscription() || isExpected(path)) {
        together.add(path);
      } else {
        calls.add(List.of(path));
      }
    }
    if (!together.isEmpty()) {
      calls.add(0, together);
    }
    return calls;
  }

  private void take(PathAnswer answer) {
    answers.put(answer.path(), answer);
    values = (Branch) Trees.merge(values, answer.values());
    for (PathAnswer earlier : answers.values()) {
      // Some devices keep a key only in paths, and have no leaf for it.
      if (earlier.claimsAbsence()
          && !earlier.path().isKeyLeaf()
          && Trees.find(values, earlier.path()) != null) {
        trust.noteFalseAbsence();
      }
    }
  }

  /**
   * Returns the path whose answer is conclusive for a planned path, or that must be requested next.
   */
  private Path decisive(Path path) {
    for (int length = 0; length <= path.steps().size(); length++) {
      PathAnswer above = answers.get(path.prefix(length));
      if (above != null && above.settles(path)) {
        return above.path();
      }
    }
    PathAnswer answer = answers.get(path);
    if (answer == null || path.isRoot()) {
      return path;
    }
    if (!answer.claimsAbsence() || isExpected(path)) {
      return trust.isTrusted() ? decisive(path.parent()) : Path.ROOT;
    }
    if (!trust.isTrusted()) {
      Path witness = expectedLeafNear(path);
      return trust.canBeEstablished() && !answers.containsKey(witness) ? witness : Path.ROOT;
    }
    // The path is absent. Its enclosing entry or presence container may be absent too.
    Path enclosing = Trees.enclosing(path);
    if (Trees.find(values, enclosing) != null) {
      return path;
    }
    if (enclosing.last().isEntry()
        && isExpected(enclosing)
        && !answers.containsKey(keyLeaf(enclosing))) {
      return keyLeaf(enclosing);
    }
    return decisive(enclosing);
  }

  /**
   * Picks an expected value with which to test the device's answers; the root if none is expected.
   */
  private Path expectedLeafNear(Path path) {
    Path at = path;
    while (!isExpected(at)) {
      at = at.parent();
    }
    // An entry's key also shows that the entry exists, which saves a round.
    Path enclosing = Trees.enclosing(path);
    at = !enclosing.isRoot() && isExpected(enclosing) ? enclosing : at;
    while (at.isRoot() || !at.last().isEntry()) {
      Node node = Trees.find(expected, at);
      if (node instanceof Entries list) {
        at = at.entry(list.keys().get(0));
      } else if (node instanceof Branch branch && !branch.children().isEmpty()) {
        at = at.child(branch.children().keys().get(0));
      } else {
        return at;
      }
    }
    return keyLeaf(at);
  }

  private static Path keyLeaf(Path entry) {
    return entry.child(entry.last().key().names().get(0));
  }

  private boolean isExpected(Path path) {
    return Trees.find(expected, path) != null;
  }

  private Reading reading(List<Path> decisive) {
    PathSet read = PathSet.EMPTY;
    Map<Path, Gap> gaps = new TreeMap<>();
    for (int i = 0; i < planned.size(); i++) {
      PathAnswer answer = Objects.requireNonNull(answers.get(decisive.get(i)));
      Path part = answer.path().isRoot() ? outermostUnseen(planned.get(i)) : answer.path();
      read = read.with(part);
      for (Gap gap : answer.gaps()) {
        if (part.covers(gap.path()) || (gap.path().covers(part) && gap.cause() == Cause.MISFIT)) {
          gaps.put(gap.path(), gap);
        } else if (gap.path().covers(part)) {
          gaps.put(part, new Gap(part, gap.cause(), gap.reason()));
        }
      }
    }
    return GapMessages.reading(values, read, List.copyOf(gaps.values()));
  }

  /**
   * Returns the outermost enclosing entry or presence container that no answer showed, or else the
   * path.
   */
  private Path outermostUnseen(Path path) {
    Path enclosing = Trees.enclosing(path);
    return Trees.find(values, enclosing) == null ? outermostUnseen(enclosing) : path;
  }
}
