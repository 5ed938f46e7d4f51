package io.lockstep.model.validate;

import io.lockstep.model.schema.Constraints;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.xpath.DataNode;
import io.lockstep.model.xpath.Document;
import io.lockstep.model.xpath.RuleDependencies;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** One rule of a model, which holds or not at each instance of its context. */
interface Check {
  SchemaNode context();

  void check(Document document, DataNode at, Consumer<Violation> violations);

  /** Notes all that {@link #check} can read, besides the context's own value. */
  void describe(RuleDependencies reads);

  /** Whether it can fail at a default, or at a container that holds nothing. */
  boolean appliesToImplied();

  /** Whether more data can never break it, as with a reference. */
  default boolean breaksOnlyByLoss() {
    return false;
  }

  /** All the rules whose context a node is. Those on its children's presence are among them. */
  static List<Check> of(SchemaNode node) {
    List<Check> checks = new ArrayList<>(0);
    node.constraints()
        .musts()
        .forEach(must -> checks.add(new ConditionCheck(node, Violation.Rule.MUST, must)));
    node.constraints()
        .whens()
        .forEach(when -> checks.add(new ConditionCheck(node, Violation.Rule.WHEN, when)));
    node.constraints().choices().forEach(choice -> checks.add(new ChoiceCheck(node, choice)));
    if (node.hasType() && node.type().members().stream().anyMatch(ReferenceCheck::concerns)) {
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
