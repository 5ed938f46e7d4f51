package io.lockstep.model.gnmi;

import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import org.jspecify.annotations.Nullable;

/** Defaults that are in use. */
public final class DefaultsInUse {
  private DefaultsInUse() {}

  /** The default of a leaf that the tree lacks, if all that it depends on is there. */
  public static @Nullable Value at(Schema schema, Node.Branch root, Path leaf) {
    SchemaNode node = schema.find(leaf);
    if (node == null || node.defaultValue() == null || Trees.find(root, leaf) != null) {
      return null;
    }
    Path above = leaf.parent();
    while (!above.isRoot() && above.last().name().kind() == Name.Kind.CONTAINER) {
      above = above.parent();
    }
    return Trees.find(root, above) == null ? null : node.defaultValue();
  }
}
