package io.lockstep.controller.proof.search;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Registration;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.Isolation;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.query.Models;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.proof.Commands;
import io.lockstep.controller.proof.FlatConfig;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.ReversibleChange;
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
 * @param console whether devices come with a value of their own, and someone may edit it once
 * @param format the cluster's format level. At 1, nothing is read before it is overwritten
 */
record Scope(
    List<String> nodes,
    List<Registration> targets,
    List<Command.Submit> changes,
    boolean twoNeedsOne,
    boolean console,
    int format)
    implements Models {

  private static final Path PATH = Lab.path("/system/hostname");

  /** The initial value of a device with a console, and its value after the edit at the console. */
  static final FlatConfig FACTORY = FlatConfig.EMPTY.after(List.of(write(5)));

  static final FlatConfig EDITED = FlatConfig.EMPTY.after(List.of(write(6)));

  static Scope oneTarget() {
    List<Command.Submit> changes = new ArrayList<>();
    for (Isolation isolation : List.of(Isolation.READ_COMMITTED, Isolation.SERIALIZABLE)) {
      for (int value = 0; value <= 3; value++) {
        changes.add(change(isolation, Map.of("a", value)));
      }
    }
    return new Scope(
        List.of("n1"),
        List.of(Commands.registration("a", "a", false, false)),
        changes,
        false,
        false,
        State.FORMAT);
  }

  /** The changes all touch the one path, so only {@code merge=all} puts them into one Set. */
  static Scope merging() {
    return new Scope(
        List.of("n1"),
        List.of(
            Commands.registration("a", "a", false, false).toBuilder()
                .setMerge(Registration.Merge.MERGE_ALL)
                .build()),
        List.of(
            change(Isolation.READ_COMMITTED, Map.of("a", 1)),
            change(Isolation.READ_COMMITTED, Map.of("a", 2))),
        false,
        false,
        State.FORMAT);
  }

  static Scope withConsole(int format) {
    return new Scope(
        List.of("n1"),
        List.of(Commands.registration("a", "a", false, false)),
        List.of(
            change(Isolation.READ_COMMITTED, Map.of("a", 0)),
            change(Isolation.READ_COMMITTED, Map.of("a", 1))),
        false,
        true,
        format);
  }

  /** How many changes and rollbacks clients may request in total. */
  int transactions() {
    return console ? 2 : 3;
  }

  FlatConfig factory() {
    return console ? FACTORY : FlatConfig.EMPTY;
  }

  private static Operation write(int value) {
    return value == 0
        ? Operation.delete(PATH)
        : Operation.update(PATH, new Node.Leaf(new Value.Text("" + value), 0));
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
        true,
        false,
        State.FORMAT);
  }

  /** The value 0 deletes. */
  private static Command.Submit change(Isolation isolation, Map<String, Integer> values) {
    Command.Submit.Builder change = Commands.submit(TransactionType.CHANGE).setIsolation(isolation);
    new TreeMap<>(values)
        .forEach(
            (target, value) -> change.addShares(Commands.share(target, List.of(write(value)))));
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
  public List<String> newViolations(
      StoredModel model, Node.Branch before, Node.Branch after, boolean unchecked) {
    boolean invalid = value(after) == 3 || (twoNeedsOne && value(after) == 2 && value(before) == 0);
    return invalid ? List.of("invalid") : List.of();
  }

  @Override
  public List<String> newViolationsUnder(StoredModel next, StoredModel own, Node.Branch root) {
    return List.of();
  }

  @Override
  public boolean isDefault(StoredModel model, Path leaf, Value value) {
    return false;
  }

  @Override
  public List<Operation> canonical(StoredModel model, List<Operation> operations) {
    return operations;
  }

  @Override
  public List<ReversibleChange> canonical(
      StoredModel model, Config latest, List<ReversibleChange> changes) {
    return changes;
  }

  @Override
  public Config canonical(StoredModel model, Config config) {
    return config;
  }

  private static long value(Node.Branch root) {
    return Trees.find(root, PATH) instanceof Node.Leaf leaf
        ? Long.parseLong(leaf.value().text())
        : 0;
  }
}
