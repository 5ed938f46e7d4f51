package io.lockstep.model.validate;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.xpath.Document;
import io.lockstep.model.xpath.Expressions;
import io.lockstep.model.xpath.RuleDependencies;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A model's checks, indexed by the node that they apply to and by the nodes that they read.
 * Immutable.
 */
final class CheckIndex {
  /**
   * A check to run again when a node changes.
   *
   * @param anchor the depth of the changed node's ancestor, everywhere below which the check runs
   * @param onlyOnLoss whether the check is skipped when the node was only added
   */
  record Trigger(Check check, int anchor, boolean onlyOnLoss) {}

  /** The checks and triggers of one schema node. */
  static final class NodeChecks {
    /** The checks whose context is this node. */
    final List<Check> checks;

    /** The children that have checks to pass even where they are not stored. */
    final List<SchemaNode> impliedChildren = new ArrayList<>(0);

    /** The checks outside this node that read it or anything below it. */
    final List<Trigger> triggers = new ArrayList<>(0);

    private boolean hasChecksBelow;

    private NodeChecks(List<Check> checks) {
      this.checks = checks;
    }

    boolean hasChecksInOrBelow() {
      return hasChecksBelow || !checks.isEmpty();
    }
  }

  private final Map<SchemaNode, NodeChecks> byNode = new HashMap<>();
  private final List<Check> unbounded = new ArrayList<>();

  CheckIndex(Expressions expressions) {
    List<Check> all = new ArrayList<>();
    indexSubtree(expressions.schema().root(), all);
    all.forEach(check -> index(check, new RuleDependencies(expressions)));
  }

  /** Returns null for a state node. */
  @Nullable NodeChecks of(SchemaNode node) {
    return byNode.get(node);
  }

  NodeChecks require(SchemaNode node) {
    return requireNonNull(byNode.get(node));
  }

  /** The checks that any change at all may break. */
  List<Check> unbounded() {
    return unbounded;
  }

  private NodeChecks indexSubtree(SchemaNode node, List<Check> all) {
    NodeChecks entry = new NodeChecks(Check.of(node));
    byNode.put(node, entry);
    all.addAll(entry.checks);
    for (SchemaNode child : node.children()) {
      if (child.isConfig()) {
        NodeChecks childEntry = indexSubtree(child, all);
        entry.hasChecksBelow |= childEntry.hasChecksInOrBelow();
        if (Document.canBeImplied(child)
            && (!childEntry.impliedChildren.isEmpty()
                || childEntry.checks.stream().anyMatch(Check::appliesToImplied))) {
          entry.impliedChildren.add(child);
        }
      }
    }
    return entry;
  }

  private void index(Check check, RuleDependencies reads) {
    check.describe(reads);
    if (check.appliesToImplied()) {
      reads.existenceOf(check.context());
    }
    if (reads.isEverything()) {
      unbounded.add(check);
      return;
    }
    Set<RuleDependencies.Read> indexed = new HashSet<>();
    for (RuleDependencies.Read read : reads.all()) {
      boolean onlyOnLoss = read.direct() && check.breaksOnlyByLoss();
      Trigger trigger = new Trigger(check, read.anchor(), onlyOnLoss);
      for (SchemaNode at = read.node();
          at.depth() > read.anchor();
          at = requireNonNull(at.parent())) {
        NodeChecks entry = byNode.get(at);
        if (entry != null
            && indexed.add(new RuleDependencies.Read(at, read.anchor(), onlyOnLoss))) {
          entry.triggers.add(trigger);
        }
      }
    }
  }
}
