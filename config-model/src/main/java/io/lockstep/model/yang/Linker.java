package io.lockstep.model.yang;

import io.lockstep.model.schema.ErrorText;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds the tree of {@link LinkedNode}s: expands groupings, and applies augments and deviations.
 */
final class Linker {
  private final DefinitionResolver definitions;
  private final FeatureEvaluator features;
  private final CompileErrors errors;
  private final CompileWarnings warnings;
  private final LinkedNode root = new LinkedNode();

  Linker(
      DefinitionResolver definitions,
      FeatureEvaluator features,
      CompileErrors errors,
      CompileWarnings warnings) {
    this.definitions = definitions;
    this.features = features;
    this.errors = errors;
    this.warnings = warnings;
  }

  LinkedNode link(ImportResolver sources) {
    for (SourceFile module : sources.modules().values()) {
      for (SourceFile part : sources.parts(module)) {
        addChildren(root, part.root(), module.module(), List.of());
      }
    }
    // An augment's target may be added by a later augment, so repeat until a pass applies none.
    List<Statement> pending = definitions.all("augment");
    for (int before = -1; before != pending.size(); ) {
      before = pending.size();
      pending = pending.stream().filter(augment -> !tryAugment(augment)).toList();
    }
    pending.forEach(augment -> errors.add(augment.file().module(), noTarget(augment)));
    for (Statement deviation : definitions.all("deviation")) {
      // Deviations apply only if their module is implemented, and not merely imported.
      String module = deviation.file().module();
      if (sources.implemented().contains(module)) {
        errors.guard(module, () -> deviate(deviation));
      }
    }
    return root;
  }

  private void addChildren(LinkedNode parent, Statement body, String module, List<Statement> by) {
    for (Statement each : body.children) {
      try {
        if (each.is("uses")) {
          addUses(parent, each, module, by);
        } else if (Grammar.NODES.contains(each.keyword)) {
          addNode(parent, each, module, by);
        }
      } catch (StatementError error) {
        errors.add(module, error);
      }
    }
  }

  private void addNode(LinkedNode parent, Statement statement, String module, List<Statement> by) {
    if (statement.is("case") && !parent.is("choice")) {
      throw new StatementError(statement, "the case " + statement.argument + " is not in a choice");
    }
    boolean bare = parent.is("choice") && !statement.is("case");
    LinkedNode node =
        bare
            ? parent
                .add("case", module, statement, by)
                .add(statement.keyword, module, statement, List.of())
            : parent.add(statement.keyword, module, statement, by);
    node.removed = !features.allow(statement.children);
    if (!node.isOperation() && !node.hasType()) {
      addChildren(node, statement, module, List.of());
    }
  }

  private void addUses(LinkedNode parent, Statement uses, String module, List<Statement> by) {
    addGuarded(parent, uses, definitions.grouping(uses), module, by);
    List<Statement> pending =
        uses.children.stream().filter(each -> each.is("augment") || each.is("refine")).toList();
    for (int before = -1; before != pending.size() && !pending.isEmpty(); ) {
      before = pending.size();
      pending = pending.stream().filter(each -> !tryRefineOrAugment(parent, each, module)).toList();
    }
    for (Statement lost : pending) {
      if (lost.is("augment")) {
        throw noTarget(lost);
      }
      warnings.add(lost.place(), "the refine names no node, and does nothing");
    }
  }

  /** Adds a grouping's or an augment's nodes, under the when and if-feature of {@code origin}. */
  private void addGuarded(
      LinkedNode parent, Statement origin, Statement body, String module, List<Statement> by) {
    boolean allowed = features.allow(origin.children);
    int first = parent.children().size();
    addChildren(
        parent,
        body,
        module,
        origin.first("when") == null ? by : Stream.concat(by.stream(), Stream.of(origin)).toList());
    if (!allowed) {
      parent.children().listIterator(first).forEachRemaining(node -> node.removed = true);
    }
  }

  /** Applies a refine or an augment of a uses, if its target is there yet. */
  private boolean tryRefineOrAugment(LinkedNode parent, Statement change, String module) {
    LinkedNode target = parent;
    for (String step : steps(change)) {
      if (target != null && !target.isOperation()) {
        target = target.schemaChild(module, Statement.localPart(step));
      }
    }
    if (target != null && change.is("augment")) {
      augment(target, change, module);
    } else if (target != null) {
      Deviations.refine(target, change);
      target.removed |= !features.allowRefined(change);
    }
    return target != null;
  }

  private boolean tryAugment(Statement augment) {
    String module = augment.file().module();
    try {
      LinkedNode target = target(augment);
      if (target != null) {
        augment(target, augment, module);
      }
      return target != null;
    } catch (StatementError error) {
      errors.add(module, error);
      return true;
    }
  }

  private void augment(LinkedNode target, Statement augment, String module) {
    if (target.hasType() || target.is("anydata") || target.is("anyxml")) {
      if (augment.children.stream().anyMatch(Grammar::addsNodes)) {
        throw new StatementError(augment, "a " + target.keyword + " cannot be augmented");
      }
      warnings.add(augment.place(), "the augment of a leaf adds no node, and does nothing");
    } else if (!target.isOperation()) {
      addGuarded(target, augment, augment, module, List.of());
    }
  }

  private void deviate(Statement deviation) {
    LinkedNode target = target(deviation);
    if (target == null) {
      warnings.add(deviation.place(), "the deviation names no node, and does nothing");
    } else if (!target.isOperation()) {
      deviation.all("deviate").forEach(deviate -> Deviations.apply(target, deviate, warnings));
    }
  }

  /** The node that an absolute path names, or the operation that the path leads into. */
  private @Nullable LinkedNode target(Statement change) {
    LinkedNode at = root;
    boolean misprefixed = false;
    for (String step : steps(change)) {
      // After the first step, an undeclared prefix is tolerated, as a wrong prefix is.
      String module =
          at.equals(root) || change.file().declaresPrefixOf(step)
              ? change.file().moduleOf(step, change)
              : "";
      LinkedNode child = at.schemaChild(module, Statement.localPart(step));
      if (child == null || (at.equals(root) && !child.module.equals(module))) {
        return null;
      }
      misprefixed |= !child.module.equals(module);
      at = child;
      if (at.isOperation()) {
        break;
      }
    }
    if (misprefixed) {
      warnings.add(
          change.place(),
          "a step of the path has the wrong prefix, and means the only node of that name");
    }
    return at;
  }

  private static List<String> steps(Statement change) {
    List<String> steps = new ArrayList<>();
    for (String step : change.argument.split("/", -1)) {
      if (!step.isBlank()) {
        steps.add(step.strip());
      }
    }
    if (steps.isEmpty()) {
      throw change.badArgument("a path");
    }
    return steps;
  }

  private static StatementError noTarget(Statement augment) {
    return new StatementError(
        augment, "there is no " + ErrorText.quote(augment.argument) + " to augment");
  }
}
