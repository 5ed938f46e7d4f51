package io.lockstep.model.gnmi;

import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import io.lockstep.model.validate.Defaults;
import org.jspecify.annotations.Nullable;

/** Defaults that are in use. */
public final class DefaultsInUse {
  private DefaultsInUse() {}

  /** The default of a leaf that the tree lacks, if all that it depends on is there. */
  public static @Nullable Value at(Schema schema, Node.Branch root, Path leaf) {
    return Trees.find(root, leaf) == null ? Defaults.of(schema).inUse(root, leaf) : null;
  }
}
