package io.lockstep.model.validate;

import io.lockstep.model.schema.Choice;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.xpath.DataNode;
import io.lockstep.model.xpath.Document;
import io.lockstep.model.xpath.RuleDependencies;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Checks that at most one case of a choice is set, and exactly one if the choice is mandatory. */
record ChoiceCheck(SchemaNode context, Choice choice) implements Check {
  @Override
  public void check(Document document, DataNode at, Consumer<Violation> violations) {
    Set<Choice.Case> chosen = document.chosen(at, choice);
    if (chosen.size() > 1) {
      violations.accept(
          new Violation(
              at.path(),
              Violation.Rule.CHOICE,
              "the choice " + choice.name() + " takes only one of " + cases()));
    } else if (chosen.isEmpty() && choice.mandatory() && applies(document, at)) {
      violations.accept(
          new Violation(
              at.path(),
              Violation.Rule.MANDATORY,
              "the mandatory choice " + choice.name() + " needs one of " + cases()));
    }
  }

  private boolean applies(Document document, DataNode at) {
    Choice.Case within = choice.within();
    return (within == null || document.chosen(at, within.choice()).contains(within))
        && choice.whens().stream().allMatch(when -> document.holds(when, at, choice.module()));
  }

  /** Describes the cases by their nodes, since case names do not appear in data. */
  private String cases() {
    Map<String, StringJoiner> members = new TreeMap<>();
    for (SchemaNode child : context.children()) {
      Choice.Case its = choice.caseOf(child);
      if (its != null) {
        members
            .computeIfAbsent(its.name(), name -> new StringJoiner(" + "))
            .add(child.name().local());
      }
    }
    return members.values().stream().map(StringJoiner::toString).collect(Collectors.joining(", "));
  }

  @Override
  public void describe(RuleDependencies reads) {
    reads.choice(choice, context);
  }

  @Override
  public boolean appliesToImplied() {
    return choice.mandatory();
  }
}
