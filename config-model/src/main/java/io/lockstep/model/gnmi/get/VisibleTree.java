package io.lockstep.model.gnmi.get;

import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import java.util.function.Predicate;

/**
 * One target's tree, as one caller may see it.
 *
 * @param root already filtered and masked for the caller
 * @param showsDefault whether the caller may be told the default of a leaf that the tree lacks.
 *     Where the tree was filtered, the leaf may be there and hold another value.
 */
public record VisibleTree(Schema schema, Branch root, Predicate<Path> showsDefault) {
  /** A tree from which nothing was left out. */
  public VisibleTree(Schema schema, Branch root) {
    this(schema, root, path -> true);
  }
}
