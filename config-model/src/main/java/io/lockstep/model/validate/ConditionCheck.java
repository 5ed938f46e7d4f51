package io.lockstep.model.validate;

import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.OpenConfig;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Value;
import io.lockstep.model.xpath.DataNode;
import io.lockstep.model.xpath.Document;
import io.lockstep.model.xpath.RuleDependencies;
import java.util.function.Consumer;

/** Checks a {@code must}, or the {@code when} that allows a node to be set. */
record ConditionCheck(SchemaNode context, Violation.Rule rule, Condition condition)
    implements Check {
  @Override
  public void check(Document document, DataNode at, Consumer<Violation> violations) {
    if ((at.isImplied() && !appliesToImplied()) || !document.fails(condition, at)) {
      return;
    }
    Value member = context.name().isLeafList() ? at.value() : null;
    String subject = member == null ? "" : ErrorText.show(context, member.text()) + " ";
    String text = "\"" + condition.text().strip().replaceAll("\\s+", " ") + "\"";
    String broken =
        rule == Violation.Rule.MUST ? "breaks must " + text : "may be set only when " + text;
    violations.accept(
        new Violation(at.path(), rule, ErrorText.explained(subject + broken, condition.message())));
  }

  @Override
  public void describe(RuleDependencies reads) {
    reads.condition(condition, context);
  }

  @Override
  public boolean appliesToImplied() {
    return rule == Violation.Rule.MUST && !OpenConfig.sparesWhenEmpty(context);
  }
}
