package io.lockstep.simulator;

import io.lockstep.model.BadInput;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import io.lockstep.model.validate.Violation;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Applies a Set's operations to a device's tree, and validates the result. */
final class OperationApplier {
  private OperationApplier() {}

  static Branch apply(FleetResources resources, Branch before, List<Operation> requested)
      throws BadInput {
    List<Operation> operations = resources.validator().expand(before, requested);
    if (resources.traits().personality() == Personality.EOS) {
      // EOS applies the implied deletes, but does not fill in the copy of a key under config.
      operations =
          Stream.concat(
                  operations.stream().filter(each -> each.verb() == Verb.DELETE),
                  requested.stream().filter(each -> each.verb() != Verb.DELETE))
              .toList();
    }
    Branch after = run(before, operations, resources.traits().appendsToLeafLists());
    List<Violation> added =
        resources.traits().validates() ? resources.validator().added(before, after) : List.of();
    if (!added.isEmpty()) {
      throw new BadInput(BadInput.Kind.INVALID, added.stream().map(Violation::toString).toList());
    }
    return after;
  }

  static Branch applyOutOfBand(FleetResources resources, Branch before, List<Operation> requested) {
    return run(before, resources.validator().expand(before, requested), false);
  }

  private static Branch run(Branch before, List<Operation> operations, boolean appends) {
    Branch root = before;
    for (Operation operation : operations) {
      Path path = operation.path();
      Node node = operation.node();
      if (operation.verb() == Verb.UPDATE) {
        node = Trees.merge(Trees.find(root, path), operation.written());
      }
      Branch next = Trees.put(root, path, node, 0);
      root = appends && operation.verb() == Verb.UPDATE ? append(root, next, operation) : next;
    }
    return root;
  }

  private static Branch append(Branch before, Branch updated, Operation update) {
    List<Path> tips = new ArrayList<>();
    Trees.forEachTip(update.path(), update.written(), (path, node) -> tips.add(path));
    Branch root = updated;
    for (Path path : tips) {
      if (Trees.find(before, path) instanceof Node.Leaf old
          && old.value() instanceof Value.Many was
          && Trees.find(updated, path) instanceof Node.Leaf now
          && now.value() instanceof Value.Many is) {
        boolean ordered = path.last().name().kind() == Name.Kind.ORDERED_LEAF_LIST;
        Set<Value> both = ordered ? new LinkedHashSet<>(was.values()) : new TreeSet<>(was.values());
        both.addAll(is.values());
        root = Trees.put(root, path, new Node.Leaf(new Value.Many(List.copyOf(both)), 0), 0);
      }
    }
    return root;
  }
}
