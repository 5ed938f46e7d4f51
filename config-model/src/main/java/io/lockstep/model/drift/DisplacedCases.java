package io.lockstep.model.drift;

import io.lockstep.model.change.PathSet;
import io.lockstep.model.schema.Choice;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Path;

/** Finds what a device deletes by itself when one case of a choice is written. */
public final class DisplacedCases {
  private DisplacedCases() {}

  /** Returns the paths plus the other cases of each choice that any of the paths lies in. */
  public static PathSet with(Schema schema, PathSet paths) {
    PathSet all = paths;
    for (Path path : paths.paths()) {
      for (SchemaNode at = schema.find(path); at != null; at = at.parent()) {
        SchemaNode parent = at.parent();
        if (parent != null && at.constraints().inCase() != null) {
          for (SchemaNode sibling : parent.children()) {
            if (sibling.isConfig() && Choice.between(at, sibling) != null) {
              all = all.with(path.prefix(parent.depth()).child(sibling.name()));
            }
          }
        }
      }
    }
    return all;
  }
}
