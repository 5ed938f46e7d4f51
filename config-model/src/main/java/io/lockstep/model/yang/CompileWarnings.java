package io.lockstep.model.yang;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.OpenConfig;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.xpath.DecidableCondition;
import io.lockstep.model.xpath.Expressions;
import io.lockstep.model.xpath.RuleDependencies;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Collects warnings about a model's tolerated mistakes and unchecked rules. A warning that a
 * grouping repeats in many places becomes one line.
 */
final class CompileWarnings {
  private static final String ABSENT = "which is state or not in the model, and counts as absent";
  private static final String MISSING = "which the model lacks, so that is left to the device";
  private static final String STATE = "which is state, so that is left to the device";

  private final Map<String, SortedSet<String>> places = new HashMap<>();

  void add(String place, String what) {
    places.computeIfAbsent(what, w -> new TreeSet<>()).add(place);
  }

  /** Warns of each must and when, at or below a node, that names state or a missing node. */
  void addConditions(Expressions expressions, SchemaNode node) {
    if (OpenConfig.sparesWhenEmpty(node) && !node.constraints().musts().isEmpty()) {
      add(node.toString(), "its must is checked only once something is set in it");
    }
    node.constraints().musts().forEach(must -> addUndecided(expressions, node, "must", must));
    node.constraints().whens().forEach(when -> addUndecided(expressions, node, "when", when));
    node.children().forEach(child -> addConditions(expressions, child));
  }

  private void addUndecided(
      Expressions expressions, SchemaNode node, String kind, Condition condition) {
    SchemaNode context = condition.onParent() ? requireNonNull(node.parent()) : node;
    DecidableCondition decidable = expressions.decidable(condition, context, node.name().module());
    Map<String, String> fates = new HashMap<>();
    new RuleDependencies(expressions)
        .condition(condition, node)
        .deadEnds()
        .forEach(name -> fates.put(name, ABSENT));
    if (decidable != null) {
      decidable.missing().forEach(name -> fates.put(name, MISSING));
      decidable.state().forEach(name -> fates.put(name, STATE));
    }
    fates.forEach(
        (name, fate) ->
            add(
                node.toString(),
                "the %s \"%s\" names \"%s\", %s"
                    .formatted(kind, Statement.oneLine(condition.text()), name, fate)));
  }

  void notChecked(Statement statement, String kind, TypeMismatch why) {
    add(
        statement.place(),
        "the %s %s is not checked: %s"
            .formatted(kind, ErrorText.quote(statement.argument), why.reason()));
  }

  List<String> lines() {
    List<String> lines = new ArrayList<>();
    places.forEach(
        (what, where) -> {
          String others = where.size() == 1 ? "" : " and " + (where.size() - 1) + " more";
          lines.add(where.first() + others + ": " + what);
        });
    Collections.sort(lines);
    return lines;
  }
}
