package io.lockstep.model.validate;

import com.google.common.collect.Multiset;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeMultiset;
import io.lockstep.model.Budget;
import io.lockstep.model.RequestWork;
import io.lockstep.model.change.Operation;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.xpath.Document;
import io.lockstep.model.xpath.Expressions;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Checks configurations against one model. A result depends only on the arguments. Immutable.
 * Constructing a validator indexes the whole model, so keep it with its schema.
 */
public final class Validator {
  private final Schema schema;
  private final Expressions expressions;
  private final CheckIndex checkIndex;

  public Validator(Schema schema) {
    this.schema = schema;
    expressions = new Expressions(schema);
    checkIndex = new CheckIndex(expressions);
  }

  public Schema schema() {
    return schema;
  }

  public Defaults defaults() {
    return Defaults.of(schema);
  }

  /**
   * Expands requested operations on a configuration: matches wildcard deletes, deletes the other
   * cases of a choice, and fills in the copy of a new OpenConfig entry's key. Returns the same list
   * if there is nothing to add.
   */
  public List<Operation> expand(Branch before, List<Operation> requested) {
    return OperationExpander.of(schema, before, requested);
  }

  /**
   * Returns the violations that {@code after} has and {@code before} lacks, sorted. The cost
   * depends on the nodes that differ, and on the rules that refer to them.
   */
  public List<Violation> added(Branch before, Branch after) {
    return added(before, after, false);
  }

  /**
   * @param unchecked whether {@code must}, {@code when} and references are left to the device
   */
  public List<Violation> added(Branch before, Branch after, boolean unchecked) {
    return validate(before, after, RequestWork.budget(), unchecked);
  }

  /** All violations, sorted. The tree may have been made under another model. */
  public List<Violation> all(Branch root) {
    return validate(null, root, RequestWork.budget());
  }

  /**
   * Returns the violations of a tree that are not among those found under another model. Violations
   * are matched by path and kind of rule, since a new release of a model may reword the rule.
   */
  public List<Violation> allBut(List<Violation> known, Branch root) {
    Set<Violation> before = new TreeSet<>(known);
    Set<Violation> now = new TreeSet<>(all(root));
    Multiset<Violation> reworded = TreeMultiset.create(Violation.BY_PLACE);
    reworded.addAll(Sets.difference(before, now));
    List<Violation> fresh = new ArrayList<>();
    for (Violation violation : Sets.difference(now, before)) {
      if (!reworded.remove(violation)) {
        fresh.add(violation);
      }
    }
    return fresh;
  }

  List<Violation> validate(@Nullable Branch before, Branch after, Budget budget) {
    return validate(before, after, budget, false);
  }

  private List<Violation> validate(
      @Nullable Branch before, Branch after, Budget budget, boolean unchecked) {
    Set<Violation> found = new TreeSet<>();
    try {
      TypeCheck.check(schema, before == null ? Branch.EMPTY : before, after, found);
      Document old = before == null ? null : new Document(expressions, before, budget, unchecked);
      new ValidationRun(checkIndex, old, new Document(expressions, after, budget, unchecked), found)
          .run();
    } catch (Budget.Spent spent) {
      found.add(
          new Violation(Path.ROOT, Violation.Rule.LIMIT, "checking stopped: " + spent.reason()));
    }
    return List.copyOf(found);
  }
}
