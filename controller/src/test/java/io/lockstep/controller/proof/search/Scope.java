package io.lockstep.controller.proof.search;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Registration;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.Isolation;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.Models;
import io.lockstep.controller.proof.Commands;
import io.lockstep.model.change.Operation;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A small world: its nodes and targets, and the changes that clients may ask for. There is one
 * path. It takes the values 1 and 2, and 3 is invalid.
 *
 * @param twoNeedsOne whether 2 is valid only in the place of another value, so that changes depend
 *     on each other
 */
record Scope(
    List<String> nodes,
    List<Registration> targets,
    List<Command.Submit> changes,
    boolean twoNeedsOne)
    implements Models {

  /** Changes and rollbacks together. */
  static final int TRANSACTIONS = 3;

  private static final Path PATH = Path.ROOT.child(new Name("m", "x", Name.Kind.LEAF));

  static Scope oneTarget() {
    List<Command.Submit> changes = new ArrayList<>();
    for (Isolation isolation : List.of(Isolation.READ_COMMITTED, Isolation.SERIALIZABLE)) {
      for (int value = 0; value <= 3; value++) {
        changes.add(change(isolation, Map.of("a", value)));
      }
    }
    return new Scope(
        List.of("n1"), List.of(Commands.registration("a", "a", false, false)), changes, false);
  }

  static Scope twoTargets() {
    return new Scope(
        List.of("n1", "n2"),
        List.of(
            Commands.registration("a", "a", false, false),
            Commands.registration("b", "b", true, false)),
        List.of(
            change(Isolation.READ_COMMITTED, Map.of("a", 1, "b", 1)),
            change(Isolation.SERIALIZABLE, Map.of("a", 1, "b", 1)),
            change(Isolation.READ_COMMITTED, Map.of("a", 0, "b", 2)),
            change(Isolation.READ_COMMITTED, Map.of("a", 2))),
        true);
  }

  /** The value 0 deletes. */
  private static Command.Submit change(Isolation isolation, Map<String, Integer> values) {
    Command.Submit.Builder change = Commands.submit(TransactionType.CHANGE).setIsolation(isolation);
    new TreeMap<>(values)
        .forEach(
            (target, value) ->
                change.addShares(
                    Commands.share(
                        target,
                        List.of(
                            value == 0
                                ? Operation.delete(PATH)
                                : Operation.update(
                                    PATH, new Node.Leaf(new Value.Signed(value, 8), 0))))));
    return change.build();
  }

  String name(int target) {
    return targets.get(target).getSpec().getName();
  }

  @Override
  public List<Operation> expand(StoredModel model, Node.Branch before, List<Operation> requested) {
    return requested;
  }

  @Override
  public List<String> added(StoredModel model, Node.Branch before, Node.Branch after) {
    boolean invalid = value(after) == 3 || (twoNeedsOne && value(after) == 2 && value(before) == 0);
    return invalid ? List.of("invalid") : List.of();
  }

  @Override
  public List<String> all(StoredModel model, Node.Branch root) {
    return added(model, root, root);
  }

  private static long value(Node.Branch root) {
    return Trees.find(root, PATH) instanceof Node.Leaf leaf
        ? ((Value.Signed) leaf.value()).value()
        : 0;
  }
}
