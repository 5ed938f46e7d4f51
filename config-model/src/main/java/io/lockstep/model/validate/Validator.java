package io.lockstep.model.validate;

import com.google.common.collect.Multiset;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeMultiset;
import io.lockstep.model.Budget;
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
 * Checks configurations against one model. An answer depends on nothing but the arguments.
 * Immutable; making one works through the whole model, so keep it with its schema.
 */
public final class Validator {
  private final Schema schema;
  private final Expressions expressions;
  private final CheckIndex rules;

  public Validator(Schema schema) {
    this.schema = schema;
    expressions = new Expressions(schema);
    rules = new CheckIndex(expressions);
  }

  public Schema schema() {
    return schema;
  }

  public Defaults defaults() {
    return Defaults.of(schema);
  }

  /**
   * What requested operations come to on a configuration: wildcard deletes matched, the other cases
   * of a choice deleted, and the copy of a new OpenConfig entry's key filled in. The very same list
   * if there is nothing to add.
   */
  public List<Operation> expand(Branch before, List<Operation> requested) {
    return OperationExpander.of(schema, before, requested);
  }

  /**
   * The violations that {@code after} has and {@code before} had not, sorted. The cost follows what
   * the two trees do not share, and what refers to that.
   */
  public List<Violation> added(Branch before, Branch after) {
    return added(before, after, false);
  }

  /**
   * @param unchecked whether {@code must}, {@code when} and references are left to the device
   */
  public List<Violation> added(Branch before, Branch after, boolean unchecked) {
    return inspect(before, after, Document.newBudget(), unchecked);
  }

  /** All violations, sorted. The tree may have been made under another model. */
  public List<Violation> all(Branch root) {
    return inspect(null, root, Document.newBudget());
  }

  /**
   * The violations of a tree that are not among those found under another model. A violation is
   * known by its path and its kind of rule, since a release may reword the rule.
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

  List<Violation> inspect(@Nullable Branch before, Branch after, Budget budget) {
    return inspect(before, after, budget, false);
  }

  private List<Violation> inspect(
      @Nullable Branch before, Branch after, Budget budget, boolean unchecked) {
    Set<Violation> found = new TreeSet<>();
    try {
      TypeCheck.check(schema, before == null ? Branch.EMPTY : before, after, found);
      Document old = before == null ? null : new Document(expressions, before, budget, unchecked);
      new ValidationRun(rules, old, new Document(expressions, after, budget, unchecked), found)
          .run();
    } catch (Budget.Spent spent) {
      found.add(
          new Violation(Path.ROOT, Violation.Rule.LIMIT, "checking stopped: " + spent.reason()));
    }
    return List.copyOf(found);
  }
}
