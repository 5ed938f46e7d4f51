package io.lockstep.model.validate;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.xpath.DataNode;
import io.lockstep.model.xpath.Document;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run of a model's checks, on one thread. For a change it walks the difference of the two
 * trees, checks in full what is new, and runs again the checks that read something that changed.
 */
final class ValidationRun {
  /** A check that must run wherever it applies below a node. */
  private static final class PendingCheck {
    final Check check;
    final DataNode below;

    PendingCheck(Check check, DataNode below) {
      this.check = check;
      this.below = below;
    }

    // Compares by identity: the walk creates each node once, and hashing a check is costly.
    @Override
    @SuppressWarnings("ReferenceEquality")
    public boolean equals(@Nullable Object other) {
      return other instanceof PendingCheck that && check == that.check && below == that.below;
    }

    @Override
    public int hashCode() {
      return 31 * System.identityHashCode(check) + System.identityHashCode(below);
    }
  }

  private final CheckIndex index;
  private final Document after;
  private final @Nullable Document before;
  private final Collection<Violation> found;
  private final Set<PendingCheck> pending = new LinkedHashSet<>();

  /**
   * @param before the document whose violations are not reported; null to report all violations
   */
  ValidationRun(
      CheckIndex index, @Nullable Document before, Document after, Collection<Violation> found) {
    this.index = index;
    this.before = before;
    this.after = after;
    this.found = found;
  }

  void run() {
    if (before == null) {
      checkSubtree(after.root());
      return;
    }
    compare(before.root().content(), after.root());
    index.unbounded().forEach(check -> pending.add(new PendingCheck(check, after.root())));
    pending.forEach(each -> checkBelow(each.check, each.below));
  }

  private void compare(Branch old, DataNode now) {
    old.children()
        .changesTo(
            now.content().children(),
            (name, was, is) -> {
              SchemaNode child = now.schema().child(name);
              if (child != null && child.isConfig()) {
                compare(now, child, was, is);
              }
            });
  }

  private void compare(DataNode parent, SchemaNode child, @Nullable Node was, @Nullable Node is) {
    if (child.name().isList()) {
      Entries none = Entries.empty(child.name());
      compareLists(
          parent, child, was instanceof Entries a ? a : none, is instanceof Entries b ? b : none);
    } else if (was instanceof Branch old && is instanceof Branch now) {
      compare(old, parent.branch(child, Key.NONE, now));
    } else if (!(was instanceof Leaf a && is instanceof Leaf b && a.value().equals(b.value()))) {
      trigger(parent, child, was != null);
      checkChildren(parent, child);
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private void compareLists(DataNode parent, SchemaNode list, Entries old, Entries now) {
    // Holds true if an entry was removed, and false if an entry was added or the order changed.
    Set<Boolean> losses = new TreeSet<>();
    if (old.order() != now.order()) {
      losses.add(false);
    }
    old.byKey()
        .changesTo(
            now.byKey(),
            (key, was, is) -> {
              if (was != null && is != null) {
                compare(was, parent.branch(list, key, is));
                return;
              }
              losses.add(is == null);
              if (is != null) {
                checkSubtree(parent.branch(list, key, is));
              }
            });
    if (!losses.isEmpty()) {
      trigger(parent, list, losses.contains(true));
    }
  }

  private void trigger(DataNode parent, SchemaNode changed, boolean isLoss) {
    for (CheckIndex.Trigger trigger : index.require(changed).triggers) {
      if (isLoss || !trigger.onlyOnLoss()) {
        pending.add(new PendingCheck(trigger.check(), parent.ancestor(trigger.anchor())));
      }
    }
  }

  private void checkSubtree(DataNode node) {
    CheckIndex.NodeChecks entry = index.require(node.schema());
    entry.checks.forEach(check -> check(check, node));
    for (Name name : node.content().children().keys()) {
      SchemaNode child = node.schema().child(name);
      if (child != null) {
        checkChildren(node, child);
      }
    }
    for (SchemaNode child : entry.impliedChildren) {
      if (node.content().child(child.name()) == null) {
        checkChildren(node, child);
      }
    }
  }

  private void checkChildren(DataNode parent, SchemaNode child) {
    CheckIndex.NodeChecks entry = index.of(child);
    if (entry != null && entry.hasChecksInOrBelow()) {
      after.children(parent, child).forEach(this::checkSubtree);
    }
  }

  private void checkBelow(Check check, DataNode node) {
    SchemaNode next = check.context();
    if (next.equals(node.schema())) {
      check(check, node);
      return;
    }
    while (next.depth() > node.schema().depth() + 1) {
      next = requireNonNull(next.parent());
    }
    if (check.appliesToImplied() || node.content().child(next.name()) != null) {
      after.children(node, next).forEach(child -> checkBelow(check, child));
    }
  }

  private void check(Check check, DataNode node) {
    List<Violation> violations = new ArrayList<>(0);
    check.check(after, node, violations::add);
    if (violations.isEmpty()) {
      return;
    }
    Set<Violation> old = new HashSet<>();
    if (before != null) {
      counterparts(before, node).forEach(same -> check.check(before, same, old::add));
    }
    violations.stream().filter(violation -> !old.contains(violation)).forEach(found::add);
    if (found.size() > Limits.VIOLATIONS) {
      throw new Budget.Spent(Limits.VIOLATIONS, "violations");
    }
  }

  /** Finds the same node in another document. A leaf-list's member is matched by its value. */
  private static List<DataNode> counterparts(Document other, DataNode node) {
    if (!node.schema().name().isLeafList()) {
      return Stream.ofNullable(other.find(node.path())).toList();
    }
    DataNode parent = other.find(node.path().parent());
    return parent == null
        ? List.of()
        : other.children(parent, node.schema()).stream()
            .filter(member -> Objects.equals(member.value(), node.value()))
            .toList();
  }
}
