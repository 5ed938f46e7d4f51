package io.lockstep.model.validate;

import io.lockstep.model.schema.Choice;
import io.lockstep.model.schema.Constraints;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Value;
import io.lockstep.model.validate.Violation.Rule;
import io.lockstep.model.xpath.DataNode;
import io.lockstep.model.xpath.Document;
import io.lockstep.model.xpath.RuleDependencies;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Checks a child's {@code mandatory}, {@code min-elements} and {@code max-elements}. The messages
 * omit the count, because otherwise a change that moves closer to the bound would look like a new
 * violation.
 */
record CountCheck(SchemaNode context, SchemaNode child) implements Check {
  @Override
  public void check(Document document, DataNode at, Consumer<Violation> violations) {
    Constraints bounds = child.constraints();
    int count = count(at.content().child(child.name()));
    if (count > bounds.maxElements()) {
      violations.accept(
          violation(
              at, Rule.MAX_ELEMENTS, "has more entries than max-elements " + bounds.maxElements()));
    } else if (count < bounds.minElements() && isRequired(document, at)) {
      violations.accept(
          violation(
              at,
              Rule.MIN_ELEMENTS,
              "has fewer entries than min-elements " + bounds.minElements()));
    } else if (count == 0 && bounds.mandatory() && isRequired(document, at)) {
      violations.accept(violation(at, Rule.MANDATORY, "is mandatory, and not set"));
    }
  }

  private boolean isRequired(Document document, DataNode at) {
    Choice.Case within = child.constraints().inCase();
    return (within == null || document.chosen(at, within.choice()).contains(within))
        && document.wouldBeAllowed(at, child);
  }

  private static int count(@Nullable Node stored) {
    if (stored instanceof Entries list) {
      return list.byKey().size();
    }
    if (stored instanceof Leaf leaf && leaf.value() instanceof Value.Many many) {
      return many.values().size();
    }
    return stored == null ? 0 : 1;
  }

  private Violation violation(DataNode at, Rule rule, String message) {
    return new Violation(at.path().child(child.name()), rule, message);
  }

  @Override
  public void describe(RuleDependencies reads) {
    reads.descendant(context, List.of(child.name()));
  }

  @Override
  public boolean appliesToImplied() {
    return child.constraints().mandatory() || child.constraints().minElements() > 0;
  }
}
