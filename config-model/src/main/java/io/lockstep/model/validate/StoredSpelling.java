package io.lockstep.model.validate;

import io.lockstep.model.change.Goal;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Matches a device's entries to a goal whose keys are stored as they were written, under a {@link
 * Schema#verbatim() verbatim} model. Otherwise a device that shows an entry in its own spelling
 * would seem to lack the entry, and an undo would leave it there. Under any other model, this class
 * changes nothing.
 */
public final class StoredSpelling {
  private final Schema canonical;
  private final boolean verbatim;
  private final Goal goal;

  /** The goal's spelling of each entry, by its canonical path. */
  private final Map<Path, Key> stored = new TreeMap<>();

  public StoredSpelling(Schema schema, Goal goal) {
    this.canonical = schema.canonical();
    this.verbatim = !canonical.equals(schema);
    this.goal = goal;
    if (verbatim) {
      noteEntries(Path.ROOT, goal.config().root());
      for (List<Path> paths :
          List.of(goal.paths(), goal.exact().paths(), goal.config().cleared().paths())) {
        paths.forEach(this::noteEntriesOn);
      }
    }
  }

  /** Cuts each path off before the first key that the device may spell differently. */
  public List<Path> toRead(List<Path> paths) {
    return verbatim ? PathSet.of(paths.stream().map(this::cut).toList()).paths() : paths;
  }

  /** The reading with its entries under the goal's keys. */
  public Reading of(Reading reading) {
    if (!verbatim) {
      return reading;
    }
    return new Reading(
        (Branch) rekeyed(Path.ROOT, reading.root()),
        reading.paths(),
        reading.gaps().stream()
            .map(gap -> new Reading.Gap(path(gap.path()), gap.cause(), gap.reason(), gap.content()))
            .toList(),
        reading.skipped());
  }

  private void noteEntries(Path path, Node node) {
    note(path);
    Trees.forEachChild(path, node, this::noteEntries);
  }

  private void noteEntriesOn(Path path) {
    for (int length = 1; length <= path.steps().size(); length++) {
      note(path.prefix(length));
    }
  }

  private void note(Path path) {
    if (!path.isRoot() && path.last().isEntry()) {
      stored.putIfAbsent(CanonicalSpelling.path(canonical, path), path.last().key());
    }
  }

  private Path cut(Path path) {
    for (int length = 1; length <= path.steps().size(); length++) {
      Path entry = path.prefix(length);
      for (Name key : entry.last().key().names()) {
        SchemaNode leaf = canonical.find(entry.child(key));
        if (leaf != null && leaf.holdsCanonicalForm()) {
          return entry.entry(Key.NONE);
        }
      }
    }
    return path;
  }

  private Path path(Path shown) {
    Path path = Path.ROOT;
    for (Path.Step step : shown.steps()) {
      path = path.child(step.name(), step.key());
      path = step.isEntry() ? path.entry(storedKey(path)) : path;
    }
    return path;
  }

  private Key storedKey(Path entry) {
    return Trees.find(goal.config().root(), entry) != null
        ? entry.last().key()
        : stored.getOrDefault(CanonicalSpelling.path(canonical, entry), entry.last().key());
  }

  private Node rekeyed(Path path, Node node) {
    if (node instanceof Entries shown) {
      Entries list = Entries.empty(path.last().name());
      for (Key own : shown.keys()) {
        Key wanted = storedKey(path.entry(own));
        // A device that compares keys as text may hold several spellings.
        Key key = shown.entry(wanted) == null && list.entry(wanted) == null ? wanted : own;
        list = list.with(key, (Branch) rekeyed(path.entry(key), shown.byKey().require(own)));
      }
      return list;
    }
    if (node instanceof Branch shown) {
      Branch branch = shown;
      for (Name name : shown.children().keys()) {
        branch = branch.with(name, rekeyed(path.child(name), shown.children().require(name)));
      }
      return branch;
    }
    return node;
  }
}
