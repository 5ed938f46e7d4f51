package io.lockstep.model.yang;

import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.xpath.Expressions;
import io.lockstep.model.yang.FeatureEvaluator.Truth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads {@code must} and {@code when}. One that cannot be evaluated is left out with a warning. */
final class ConditionCompiler {
  private final FeatureEvaluator features;
  private final CompileWarnings warnings;
  private final Map<Statement, Optional<Condition>> known = new HashMap<>();

  ConditionCompiler(FeatureEvaluator features, CompileWarnings warnings) {
    this.features = features;
    this.warnings = warnings;
  }

  List<Condition> musts(LinkedNode node) {
    List<Condition> musts = new ArrayList<>(0);
    node.properties("must").forEach(must -> of(must, false).ifPresent(musts::add));
    return List.copyOf(musts);
  }

  /**
   * The whens of a node: of the choices and cases around it, of the uses or augment that added it,
   * and its own.
   */
  List<Condition> whens(LinkedNode node, List<Condition> inherited) {
    Statement own = node.property("when");
    if (own == null && node.guards.isEmpty()) {
      return inherited;
    }
    List<Condition> all = new ArrayList<>(inherited);
    node.guards.forEach(origin -> of(origin.require("when"), true).ifPresent(all::add));
    if (own != null) {
      of(own, node.isChoiceOrCase()).ifPresent(all::add);
    }
    return all.stream().distinct().toList();
  }

  private Optional<Condition> of(Statement statement, boolean onParent) {
    return known.computeIfAbsent(statement, unused -> read(statement, onParent));
  }

  private Optional<Condition> read(Statement statement, boolean onParent) {
    if (!applies(statement)) {
      return Optional.empty();
    }
    Map<String, String> prefixes = statement.file().prefixes();
    try {
      Expressions.checkSyntax(statement.argument, prefixes);
    } catch (TypeMismatch mismatch) {
      warnings.notChecked(statement, statement.keyword, mismatch);
      return Optional.empty();
    }
    String message = Statement.oneLine(statement.text("error-message"));
    return Optional.of(new Condition(statement.argument, prefixes, onParent, message));
  }

  private boolean applies(Statement condition) {
    Truth applies;
    try {
      applies = features.applies(condition);
    } catch (StatementError undefinedFeature) {
      applies = Truth.UNKNOWN;
    }
    if (applies == Truth.UNKNOWN) {
      warnings.add(
          condition.place(),
          "the must depends on a feature, so it is left to the device; --feature decides it");
    }
    return applies == Truth.TRUE;
  }
}
