package io.lockstep.simulator;

import io.lockstep.model.gnmi.DefaultsInUse;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import org.jspecify.annotations.Nullable;

/** A configuration as a device reports it that leaves defaults out, or adds them. */
final class ReportedDefaults {
  private final Schema schema;
  private final Branch root;
  private final boolean adds;

  private ReportedDefaults(Schema schema, Branch root, boolean adds) {
    this.schema = schema;
    this.root = root;
    this.adds = adds;
  }

  static Branch of(Schema schema, Branch root, FleetOptions.Defaults how) {
    return how == FleetOptions.Defaults.EXPLICIT
        ? root
        : new ReportedDefaults(schema, root, how == FleetOptions.Defaults.REPORT_ALL)
            .report(schema.root(), Path.ROOT, root);
  }

  private Branch report(SchemaNode node, Path path, Branch branch) {
    Branch reported = branch;
    for (SchemaNode child : node.children()) {
      if (child.isConfig() && !child.isKey()) {
        Node shown = child(child, path.child(child.name()), branch.child(child.name()));
        reported = reported.with(child.name(), shown);
      }
    }
    return reported;
  }

  private @Nullable Node child(SchemaNode node, Path path, @Nullable Node set) {
    if (set instanceof Leaf leaf) {
      return !adds && leaf.value().equals(node.defaultValue()) ? null : leaf;
    }
    if (set instanceof Entries list) {
      Entries reported = list;
      for (Key key : list.keys()) {
        reported = reported.with(key, report(node, path.entry(key), list.byKey().require(key)));
      }
      return reported;
    }
    if (set instanceof Branch branch) {
      return report(node, path, branch);
    }
    if (adds && node.name().kind() == Name.Kind.CONTAINER) {
      return report(node, path, Branch.EMPTY);
    }
    Value value = adds && path.holdsValue() ? DefaultsInUse.at(schema, root, path) : null;
    return value == null ? null : new Leaf(value, 0);
  }
}
