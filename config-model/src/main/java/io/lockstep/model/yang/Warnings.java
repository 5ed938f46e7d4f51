package io.lockstep.model.yang;

import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.OpenConfig;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.xpath.Expressions;
import io.lockstep.model.xpath.Reads;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;

/** What cannot be checked. A grouping brings one flaw to many places, and that is told once. */
final class Warnings {
  private final Map<String, SortedSet<String>> places = new HashMap<>();

  void add(String place, String what) {
    places.computeIfAbsent(what, w -> new TreeSet<>()).add(place);
  }

  /** The conditions at and below a node that do not work as their author may think. */
  void addConditions(Expressions expressions, SchemaNode node) {
    if (OpenConfig.sparesWhenEmpty(node) && !node.constraints().musts().isEmpty()) {
      add(node.toString(), "its must is checked only once something is set in it");
    }
    node.constraints().musts().forEach(must -> addDeadEnds(expressions, node, "must", must));
    node.constraints().whens().forEach(when -> addDeadEnds(expressions, node, "when", when));
    node.children().forEach(child -> addConditions(expressions, child));
  }

  private void addDeadEnds(
      Expressions expressions, SchemaNode node, String kind, Condition condition) {
    for (String name : new Reads(expressions).condition(condition, node).deadEnds()) {
      add(
          node.toString(),
          "the %s \"%s\" names \"%s\", which is state or not in the model, and counts as absent"
              .formatted(kind, Linked.oneLine(Optional.of(condition.text())), name));
    }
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
