package io.lockstep.model.validate;

import io.lockstep.model.change.Operation;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node.Branch;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Checks configurations against one model. An answer depends on nothing but the arguments.
 * Immutable; making one works through the whole model, so keep it with its schema.
 */
public final class Validator {
  private final Schema schema;

  public Validator(Schema schema) {
    this.schema = schema;
  }

  /**
   * What requested operations come to on a configuration: wildcard deletes matched, the other cases
   * of a choice deleted, and the copy of a new OpenConfig entry's key filled in. The very same list
   * if there is nothing to add.
   */
  public List<Operation> expand(Branch before, List<Operation> requested) {
    return Expansion.of(schema, before, requested);
  }

  /** The violations that {@code after} has and {@code before} had not, sorted. */
  public List<Violation> added(Branch before, Branch after) {
    Set<Violation> old = Set.copyOf(all(before));
    return all(after).stream().filter(violation -> !old.contains(violation)).toList();
  }

  /** All violations, sorted. The tree may have been made under another model. */
  public List<Violation> all(Branch root) {
    Set<Violation> found = new TreeSet<>();
    Fit.check(schema, root, found);
    return List.copyOf(found);
  }
}
