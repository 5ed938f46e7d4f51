package io.lockstep.model.validate;

import io.lockstep.model.schema.Constraints;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.xpath.DataNode;
import io.lockstep.model.xpath.Document;
import io.lockstep.model.xpath.RuleDependencies;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** One rule of a model, which is checked at each instance of its context node. */
interface Check {
  SchemaNode context();

  void check(Document document, DataNode at, Consumer<Violation> violations);

  /** Records all that {@link #check} can read, besides the context's own value. */
  void describe(RuleDependencies reads);

  /** Whether the check can fail at a node that is not stored: a default, or an empty container. */
  boolean appliesToImplied();

  /** Whether only removing or changing data can break the rule, as with a reference. */
  default boolean breaksOnlyByLoss() {
    return false;
  }

  /**
   * Returns the checks whose context is the node, including the checks on its children's presence.
   */
  static List<Check> of(SchemaNode node) {
    List<Check> checks = new ArrayList<>(0);
    node.constraints()
        .musts()
        .forEach(must -> checks.add(new ConditionCheck(node, Violation.Rule.MUST, must)));
    node.constraints()
        .whens()
        .forEach(when -> checks.add(new ConditionCheck(node, Violation.Rule.WHEN, when)));
    node.constraints().choices().forEach(choice -> checks.add(new ChoiceCheck(node, choice)));
    if (node.hasType() && node.type().members().stream().anyMatch(ReferenceCheck::appliesTo)) {
      checks.add(new ReferenceCheck(node));
    }
    for (SchemaNode child : node.children()) {
      Constraints constraints = child.constraints();
      if (constraints.mandatory()
          || constraints.minElements() > 0
          || constraints.maxElements() < Integer.MAX_VALUE) {
        checks.add(new CountCheck(node, child));
      }
      constraints.uniques().forEach(leaves -> checks.add(new UniqueCheck(node, child, leaves)));
    }
    return checks;
  }
}
