package io.lockstep.model.validate;

import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Decides which deleted and replaced subtrees stay in {@link Config#cleared} under a new model.
 *
 * <p>A device upgrade moves values into nodes that the old model lacked. Nobody asked to delete
 * those values, so a subtree with such nodes is no longer kept clear. A deleted entry or presence
 * container stays deleted.
 */
final class MigratedDeletions {
  private final Map<SchemaNode, Boolean> grown = new HashMap<>();
  private final List<Operation> operations = new ArrayList<>();
  private final List<Violation> dropped = new ArrayList<>();

  MigratedDeletions(Schema from, Schema to, Config config, MigratedValues values) {
    for (Path old : config.cleared().paths()) {
      try {
        Path path = values.path(old);
        boolean gone = Trees.find(config.root(), old) == null && Subtrees.standsAlone(old);
        if (!gone && hasGrown(from.find(old), to.require(path))) {
          drop(old, "the model has new nodes in it, which the device may have filled");
        } else if (!gone && values.dropsAnyOf(old)) {
          drop(old, "the device may still hold the values in it that were dropped");
        } else if (!path.equals(old)) {
          operations.add(new Operation(Verb.RELEASE, old, null));
          operations.add(new Operation(Verb.CLAIM, path, null));
        }
      } catch (TypeMismatch mismatch) {
        drop(old, mismatch.reason());
      }
    }
  }

  List<Operation> operations() {
    return operations;
  }

  List<Violation> dropped() {
    return dropped;
  }

  private boolean hasGrown(@Nullable SchemaNode old, SchemaNode node) {
    if (old == null || !old.isConfig()) {
      return true;
    }
    Boolean known = grown.get(node);
    if (known == null) {
      known =
          node.children().stream()
              .anyMatch(child -> child.isConfig() && hasGrown(old.child(child.name()), child));
      grown.put(node, known);
    }
    return known;
  }

  private void drop(Path path, String why) {
    operations.add(new Operation(Verb.RELEASE, path, null));
    dropped.add(new Violation(path, Violation.Rule.TYPE, why));
  }
}
