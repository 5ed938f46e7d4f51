package io.lockstep.model.drift;

import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.drift.Drift.Kind;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.validate.Defaults;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds {@link Drift}, by walking the intent and the device's values together. */
final class DriftComparison {
  private final Schema schema;
  private final Config intent;
  private final Branch device;
  private final List<Drift> found = new ArrayList<>();

  DriftComparison(Schema schema, Config intent, Branch device) {
    this.schema = schema;
    this.intent = intent;
    this.device = device;
  }

  List<Drift> run() {
    walk(Path.ROOT, intent.root(), device);
    return List.copyOf(found);
  }

  private void walk(Path path, @Nullable Node intended, @Nullable Node actual) {
    if (intended instanceof Branch ours && actual instanceof Branch theirs) {
      ours.children().changesTo(theirs.children(), (name, a, b) -> walk(path.child(name), a, b));
    } else if (intended instanceof Entries ours && actual instanceof Entries theirs) {
      if (ours.order() != null && !shared(ours, theirs).equals(shared(theirs, ours))) {
        found.add(new Drift(path, Kind.CHANGED, keys(path, ours), keys(path, theirs), path));
      }
      ours.byKey().changesTo(theirs.byKey(), (key, a, b) -> walk(path.entry(key), a, b));
    } else if (intended instanceof Leaf ours && actual instanceof Leaf theirs) {
      if (!ValueEquivalence.areEquivalent(path.last().name(), ours.value(), theirs.value())
          && !SecretLeaves.isHashOf(schema, path, ours.value(), theirs.value())) {
        found.add(new Drift(path, Kind.CHANGED, ours, theirs, path));
      }
    } else if (intended != null) {
      oneSided(path, intended, true, null);
    } else if (actual != null) {
      oneSided(path, actual, false, null);
    }
  }

  /**
   * Handles a subtree that only one side has.
   *
   * @param ours true if only the intent has the node, false if only the device has it
   * @param above the drift's extent, if an ancestor determines it
   */
  private void oneSided(Path path, Node node, boolean ours, @Nullable Path above) {
    boolean standsAlone = Subtrees.standsAlone(path);
    // In an entry that Lockstep never knew, a repair may remove only the cleared part.
    boolean repairable = ours || intent.cleared().covers(path);
    Path extent = above == null && standsAlone && repairable ? path : above;
    int before = found.size();
    Trees.forEachChild(path, node, (below, child) -> oneSided(below, child, ours, extent));
    boolean isReported =
        node instanceof Leaf leaf
            ? isDrift(path, leaf, ours)
            : standsAlone && found.size() == before;
    if (isReported) {
      Path whole = extent == null ? path : extent;
      found.add(
          ours
              ? new Drift(path, Kind.MISSING, node, null, whole)
              : new Drift(path, repairable ? Kind.CHANGED : Kind.UNMANAGED, null, node, whole));
    }
  }

  private boolean isDrift(Path path, Leaf leaf, boolean ours) {
    if (Footprint.identifies(path)) {
      return false;
    }
    if (ours) {
      // Only a written secret can be hidden: the device has already shown an imported secret.
      boolean hidden =
          leaf.writer() >= 0
              && SecretLeaves.isSecret(schema, path)
              && Trees.find(device, Trees.enclosing(path)) != null;
      return !hidden && !leaf.value().equals(Defaults.of(schema).inUse(device, path));
    }
    // Devices that add defaults do not always respect a when or a choice.
    SchemaNode node = schema.find(path);
    return node == null || !leaf.value().equals(node.defaultValue());
  }

  private static List<Key> shared(Entries list, Entries other) {
    return list.keys().stream().filter(other.byKey()::contains).toList();
  }

  private static Entries keys(Path path, Entries list) {
    Entries keys = Entries.empty(path.last().name());
    for (Key key : list.keys()) {
      keys = keys.with(key, Branch.entry(key, 0));
    }
    return keys;
  }
}
