package io.lockstep.model.yang;

import io.lockstep.model.schema.Misfit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds the {@link Outline} of all needed modules: writes groupings out, and applies augments. */
final class Linker {
  private final Definitions definitions;
  private final Features features;
  private final Errors errors;
  private final Warnings warnings;
  private final Outline root = new Outline();

  Linker(Definitions definitions, Features features, Errors errors, Warnings warnings) {
    this.definitions = definitions;
    this.features = features;
    this.errors = errors;
    this.warnings = warnings;
  }

  Outline link(Sources sources) {
    for (SourceFile module : sources.modules().values()) {
      for (SourceFile part : sources.parts(module)) {
        addChildren(root, part.root(), module.module(), List.of());
      }
    }
    // An augment may add to what a later one brings, so go round until none finds its target.
    List<Statement> pending = definitions.all("augment");
    for (int before = -1; before != pending.size(); ) {
      before = pending.size();
      pending = pending.stream().filter(augment -> !tryAugment(augment)).toList();
    }
    pending.forEach(augment -> errors.add(augment.file().module(), noTarget(augment)));
    for (Statement deviation : definitions.all("deviation")) {
      // A module that is only imported takes nothing away from others.
      String module = deviation.file().module();
      if (sources.implemented().contains(module)) {
        errors.guard(module, () -> deviate(deviation));
      }
    }
    return root;
  }

  private void addChildren(Outline parent, Statement body, String module, List<Statement> by) {
    for (Statement each : body.children) {
      try {
        if (each.is("uses")) {
          addUses(parent, each, module, by);
        } else if (Grammar.NODES.contains(each.keyword)) {
          addNode(parent, each, module, by);
        }
      } catch (Flaw flaw) {
        errors.add(module, flaw);
      }
    }
  }

  private void addNode(Outline parent, Statement statement, String module, List<Statement> by) {
    if (statement.is("case") && !parent.is("choice")) {
      throw new Flaw(statement, "the case " + statement.argument + " is not in a choice");
    }
    boolean bare = parent.is("choice") && !statement.is("case");
    Outline node =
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

  private void addUses(Outline parent, Statement uses, String module, List<Statement> by) {
    bring(parent, uses, definitions.grouping(uses), module, by);
    List<Statement> pending =
        uses.children.stream().filter(each -> each.is("augment") || each.is("refine")).toList();
    for (int before = -1; before != pending.size() && !pending.isEmpty(); ) {
      before = pending.size();
      pending = pending.stream().filter(each -> !tryBelow(parent, each, module)).toList();
    }
    for (Statement lost : pending) {
      if (lost.is("augment")) {
        throw noTarget(lost);
      }
      warnings.add(lost.place(), "the refine names no node, and does nothing");
    }
  }

  /** Adds the nodes of a body, under the conditions of the uses or augment that brings them. */
  private void bring(
      Outline parent, Statement bringer, Statement body, String module, List<Statement> by) {
    boolean allowed = features.allow(bringer.children);
    int first = parent.children().size();
    addChildren(
        parent,
        body,
        module,
        bringer.first("when") == null
            ? by
            : Stream.concat(by.stream(), Stream.of(bringer)).toList());
    if (!allowed) {
      parent.children().listIterator(first).forEachRemaining(node -> node.removed = true);
    }
  }

  /** Applies a refine or an augment of a uses, if its target is there yet. */
  private boolean tryBelow(Outline parent, Statement change, String module) {
    Outline target = parent;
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
      Outline target = target(augment);
      if (target != null) {
        augment(target, augment, module);
      }
      return target != null;
    } catch (Flaw flaw) {
      errors.add(module, flaw);
      return true;
    }
  }

  private void augment(Outline target, Statement augment, String module) {
    if (target.hasType() || target.is("anydata") || target.is("anyxml")) {
      if (augment.children.stream().anyMatch(Grammar::addsNodes)) {
        throw new Flaw(augment, "a " + target.keyword + " cannot be augmented");
      }
      warnings.add(augment.place(), "the augment of a leaf adds no node, and does nothing");
    } else if (!target.isOperation()) {
      bring(target, augment, augment, module, List.of());
    }
  }

  private void deviate(Statement deviation) {
    Outline target = target(deviation);
    if (target == null) {
      warnings.add(deviation.place(), "the deviation names no node, and does nothing");
    } else if (!target.isOperation()) {
      deviation.all("deviate").forEach(deviate -> Deviations.apply(target, deviate, warnings));
    }
  }

  /** The node that an absolute path names, or the operation that the path leads into. */
  private @Nullable Outline target(Statement change) {
    Outline at = root;
    boolean misprefixed = false;
    for (String step : steps(change)) {
      // Below the top, a prefix that no import declares is read like a wrong one.
      String module =
          at.equals(root) || change.file().declaresPrefixOf(step)
              ? change.file().moduleOf(step, change)
              : "";
      Outline child = at.schemaChild(module, Statement.localPart(step));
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
      throw change.misspelled("a path");
    }
    return steps;
  }

  private static Flaw noTarget(Statement augment) {
    return new Flaw(augment, "there is no " + Misfit.quote(augment.argument) + " to augment");
  }
}
