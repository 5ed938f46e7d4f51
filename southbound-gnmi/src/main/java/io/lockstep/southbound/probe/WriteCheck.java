package io.lockstep.southbound.probe;

import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.drift.DisplacedCases;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.southbound.DeviceWrite;
import io.lockstep.southbound.Dialect;
import io.lockstep.southbound.ProbeSession;
import io.lockstep.southbound.ProbeSession.Unavailable;
import io.lockstep.southbound.WriteOutcome;
import io.lockstep.southbound.probe.TargetCheck.Mastership;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes one leaf in each shape of value, reads it back, and restores it. The write is an update of
 * the leaf's parent, since the shapes differ only above a leaf.
 */
final class WriteCheck {
  /** The values of the dialect setting {@code values}, the least likely to do harm first. */
  static final List<String> SHAPES =
      List.of("json-ietf-leaves", "scalar", "json-ietf", "json-ietf-wrapped", "json");

  private static final Set<String> LEAF_SHAPES = Set.of("json-ietf-leaves", "scalar");

  /**
   * @param problem empty if the shape works; never holds configuration
   * @param deviceSaid the device's own words, if it refused
   */
  record Trial(String shape, String problem, String deviceSaid) {}

  /**
   * @param leftover why the leaf may still have the test's value; empty if it is as it was
   */
  record Result(List<Trial> trials, String leftover) {}

  private final ProbeSession session;
  private final TargetSpec target;
  private final Schema schema;
  private final Supplier<Mastership> mastership;
  private final Path leaf;
  private final Branch expected;

  /**
   * @param expected what a read of the whole device has just shown
   */
  WriteCheck(
      ProbeSession session,
      TargetSpec target,
      Schema schema,
      Supplier<Mastership> mastership,
      Path leaf,
      Branch expected) {
    this.session = session;
    this.target = target;
    this.schema = schema;
    this.mastership = mastership;
    this.leaf = leaf;
    this.expected = expected;
  }

  /** Refuses a path whose undo could not be exact, whatever the device holds. */
  static void requireHarmless(Schema schema, Path path) throws BadInput {
    if (path.isRoot() || path.last().name().kind() != Name.Kind.LEAF || path.isKeyLeaf()) {
      throw new BadInput(path + ": --write needs a leaf that is not a key, such as a description");
    }
    if (schema.require(path).secret()) {
      throw new BadInput(path + ": a secret cannot be read back, so it cannot be restored");
    }
    PathSet alone = PathSet.of(List.of(path));
    if (!DisplacedCases.with(schema, alone).paths().equals(alone.paths())) {
      throw new BadInput(path + ": it lies in a choice, so writing it could delete other values");
    }
  }

  /**
   * @throws BadInput before anything is written
   */
  Result run(@Nullable String chosenValue) throws BadInput, Unavailable {
    Reading before = read();
    if (before.hasUnread() || before.gaps().stream().anyMatch(gap -> gap.path().covers(leaf))) {
      throw new BadInput(leaf + ": its value cannot be read, so it could not be restored");
    }
    Path holder = Trees.enclosing(leaf);
    if (Trees.find(before.root(), holder) == null) {
      throw new BadInput(holder + " is not on the device; choose a leaf of something that is");
    }
    Node.Leaf value =
        TestValues.forLeaf(schema, leaf, Trees.find(before.root(), leaf), chosenValue);
    List<Trial> trials = new ArrayList<>();
    for (String shape : SHAPES) {
      Mastership start = mastership.get();
      if (!start.idle()) {
        trials.add(new Trial(shape, "not tried, since a change to the target has begun", ""));
        continue;
      }
      if (isNeedlessRisk(shape, trials, before)) {
        trials.add(
            new Trial(shape, "not tried, since some devices would drop the leaf's siblings", ""));
        continue;
      }
      try {
        WriteOutcome outcome = write(shape, List.of(viaParent(value)));
        Reading after = read();
        trials.add(judge(shape, outcome, before.root(), after, value));
        // A transaction that has written the leaf meanwhile keeps its value.
        boolean superseded =
            mastership.get().revision() != start.revision()
                && !value.equals(Trees.find(after.root(), leaf));
        if (!superseded && !restore(shape, before.root(), after)) {
          return new Result(trials, "the device did not take its earlier value back");
        }
      } catch (Unavailable gone) {
        return new Result(trials, "the device stopped answering: " + gone.getMessage());
      }
    }
    return new Result(trials, "");
  }

  /**
   * Some devices take an update of a subtree for a replace. That risk is not worth taking for a
   * target that is written leaf by leaf, once its own shape has worked.
   */
  private boolean isNeedlessRisk(String shape, List<Trial> trials, Reading before) throws BadInput {
    String own = ownShape();
    return !LEAF_SHAPES.contains(shape)
        && LEAF_SHAPES.contains(own)
        && trials.stream().anyMatch(trial -> trial.shape.equals(own) && trial.problem.isEmpty())
        && !siblings(before.root()).isEmpty();
  }

  private String ownShape() throws BadInput {
    return Dialect.of(target).values().setting();
  }

  private Trial judge(
      String shape, WriteOutcome outcome, Branch before, Reading after, Node.Leaf value) {
    if (outcome.kind() != WriteOutcome.Kind.ACCEPTED) {
      boolean refused = outcome.kind() == WriteOutcome.Kind.REFUSED;
      return new Trial(shape, refused ? "refused" : "not accepted", outcome.reason());
    }
    if (!value.equals(Trees.find(after.root(), leaf))) {
      return new Trial(shape, "accepted, but the leaf did not get the value", "");
    }
    return new Trial(shape, lost(before, after).isEmpty() ? "" : "deletes the leaf's siblings", "");
  }

  /**
   * Tries the target's own shape first, since some devices store a value in the form it came in.
   */
  private boolean restore(String shape, Branch before, Reading after) throws BadInput, Unavailable {
    Set<String> shapes = new LinkedHashSet<>(List.of(ownShape(), shape));
    shapes.addAll(SHAPES);
    Reading now = after;
    for (String each : shapes) {
      List<Operation> undo = undo(before, now);
      if (undo.isEmpty()) {
        return true;
      }
      write(each, undo);
      now = read();
    }
    return undo(before, now).isEmpty();
  }

  private List<Operation> undo(Branch before, Reading now) {
    List<Operation> undo = new ArrayList<>();
    Node old = Trees.find(before, leaf);
    boolean unknown = now.gaps().stream().anyMatch(gap -> gap.path().covers(leaf));
    if (unknown || !Objects.equals(old, Trees.find(now.root(), leaf))) {
      undo.add(old == null ? Operation.delete(leaf) : Operation.update(leaf, old));
    }
    undo.addAll(lost(before, now));
    return undo;
  }

  /** The writes that bring back what a device dropped because it took the update for a replace. */
  private List<Operation> lost(Branch before, Reading now) {
    return siblings(before).stream()
        .filter(write -> !now.hasUnread() && Trees.find(now.root(), write.path()) == null)
        .toList();
  }

  /** A write of each other child of the leaf's parent, keys apart. */
  private List<Operation> siblings(Branch root) {
    List<Operation> writes = new ArrayList<>();
    Node parent = Trees.find(root, leaf.parent());
    if (parent != null) {
      Trees.forEachChild(
          leaf.parent(),
          parent,
          (path, node) -> {
            if (!path.equals(leaf) && !path.isKeyLeaf()) {
              writes.add(Operation.update(path, node));
            }
          });
    }
    return writes;
  }

  private Operation viaParent(Node.Leaf value) {
    Path parent = leaf.parent();
    return parent.isRoot()
        ? Operation.update(leaf, value)
        : Operation.update(
            parent, Branch.entry(parent.last().key(), 0).with(leaf.last().name(), value));
  }

  private WriteOutcome write(String shape, List<Operation> operations)
      throws BadInput, Unavailable {
    Mastership now = mastership.get();
    return session.write(
        Dialect.of(target.toBuilder().putDialectSettings("values", shape).build()),
        new DeviceWrite(now.epoch(), now.term(), operations, null));
  }

  private Reading read() throws BadInput, Unavailable {
    return session.read(Dialect.of(target), schema, leaf.parent(), expected);
  }
}
