package io.lockstep.southbound.probe;

import com.google.common.util.concurrent.Uninterruptibles;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.drift.DisplacedCases;
import io.lockstep.model.drift.SecretLeaves;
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
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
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

  private static final String DROPS_SIBLINGS = "deletes the leaf's siblings";

  /** Some devices are busy after a Set, or show its effect only a moment later. */
  private static final int READS_AFTER_A_SET = 3;

  private static final Duration BETWEEN_READS = Duration.ofMillis(500);

  /**
   * @param problem empty if the shape works; never holds configuration
   * @param deviceSaid the device's own words, if it refused
   */
  record Trial(String shape, String problem, String deviceSaid) {}

  /**
   * @param leftover why the leaf may still have the test's value; empty if it is as it was
   * @param leafOnly whether the leaf was written by itself, and so no subtree was tried
   */
  record Result(List<Trial> trials, String leftover, boolean leafOnly) {}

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
    if (SecretLeaves.isSecret(schema, path)) {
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
    long revision = mastership.get().revision();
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
    LeafSnapshot snapshot = new LeafSnapshot(schema, leaf, before);
    boolean leafOnly = snapshot.hasUnrestorableSibling();
    List<Trial> trials = new ArrayList<>();
    for (String shape : SHAPES) {
      Mastership now = mastership.get();
      if (!now.idle() || now.revision() != revision) {
        trials.add(new Trial(shape, "not tried, since a change to the target has begun", ""));
      } else if (isNeedlessRisk(shape, trials, snapshot)) {
        trials.add(
            new Trial(shape, "not tried, since some devices would drop the leaf's siblings", ""));
      } else {
        boolean subtree = !leafOnly && writesSubtrees(shape);
        String leftover = new Attempt(shape, subtree, snapshot, value, revision).run(trials);
        if (!leftover.isEmpty()) {
          return new Result(trials, leftover, leafOnly);
        }
      }
    }
    return new Result(trials, "", leafOnly);
  }

  static boolean writesSubtrees(String shape) {
    return !LEAF_SHAPES.contains(shape);
  }

  /**
   * Some devices take an update of a subtree for a replace. That risk is not worth taking once the
   * device has done so, nor for a target that is written leaf by leaf once its own shape has
   * worked.
   */
  private boolean isNeedlessRisk(String shape, List<Trial> trials, LeafSnapshot snapshot)
      throws BadInput {
    String own = ownShape();
    boolean ownLeavesWork =
        !writesSubtrees(own)
            && trials.stream()
                .anyMatch(trial -> trial.shape.equals(own) && trial.problem.isEmpty());
    return writesSubtrees(shape)
        && snapshot.hasSiblings()
        && (ownLeavesWork
            || trials.stream().anyMatch(trial -> trial.problem.equals(DROPS_SIBLINGS)));
  }

  private String ownShape() throws BadInput {
    return Dialect.of(target).values().setting();
  }

  /** The write, read and restore in one shape. */
  private final class Attempt {
    private final String shape;
    private final boolean subtree;
    private final LeafSnapshot snapshot;
    private final Node.Leaf value;
    private final long revision;

    Attempt(String shape, boolean subtree, LeafSnapshot snapshot, Node.Leaf value, long revision) {
      this.shape = shape;
      this.subtree = subtree;
      this.snapshot = snapshot;
      this.value = value;
      this.revision = revision;
    }

    /** Adds its trial, and returns why the device may not be as it was; empty if it is. */
    String run(List<Trial> trials) throws BadInput {
      try {
        WriteOutcome outcome =
            write(shape, List.of(subtree ? viaParent(value) : Operation.update(leaf, value)));
        boolean accepted = outcome.kind() == WriteOutcome.Kind.ACCEPTED;
        Reading after = readUntil(now -> !accepted || showsValue(now));
        trials.add(judge(outcome, after));
        if (isOvertaken() && !showsValue(after)) {
          // A transaction that has written the leaf meanwhile keeps its value.
          return "";
        }
        // A read can come from a cache, so it does not prove that an accepted Set had no effect.
        boolean unseen = accepted && snapshot.leafIsUnchangedIn(after);
        return restore(after) && (!unseen || restoreUnseen())
            ? ""
            : "the device did not take its earlier value back";
      } catch (Unavailable gone) {
        boolean sent = !isOvertaken() && restoreUnseen();
        return "the device stopped answering%s: %s"
            .formatted(
                sent ? " reads, though it accepted the earlier value" : "", gone.getMessage());
      }
    }

    private boolean isOvertaken() {
      return mastership.get().revision() != revision;
    }

    private boolean showsValue(Reading now) {
      return value.equals(Trees.find(now.root(), leaf));
    }

    private Trial judge(WriteOutcome outcome, Reading after) {
      if (outcome.kind() != WriteOutcome.Kind.ACCEPTED) {
        boolean refused = outcome.kind() == WriteOutcome.Kind.REFUSED;
        return new Trial(shape, refused ? "refused" : "not accepted", outcome.reason());
      }
      if (!showsValue(after)) {
        return new Trial(shape, "accepted, but the leaf did not get the value", "");
      }
      return new Trial(shape, lostSiblings(after).isEmpty() ? "" : DROPS_SIBLINGS, "");
    }

    /** The target's own shape first, since some devices store a value in the form it came in. */
    private Set<String> restoringShapes() throws BadInput {
      Set<String> shapes = new LinkedHashSet<>(List.of(ownShape(), shape));
      shapes.addAll(SHAPES);
      return shapes;
    }

    private boolean restore(Reading after) throws BadInput, Unavailable {
      Reading now = after;
      for (String each : restoringShapes()) {
        List<Operation> undo = undo(now);
        if (undo.isEmpty()) {
          return true;
        }
        boolean accepted = write(each, undo).kind() == WriteOutcome.Kind.ACCEPTED;
        now = readUntil(reading -> !accepted || undo(reading).isEmpty());
      }
      return undo(now).isEmpty();
    }

    /** Sends the leaf's earlier value where no read can tell whether that is needed. */
    private boolean restoreUnseen() throws BadInput {
      try {
        for (String each : restoringShapes()) {
          if (write(each, List.of(snapshot.leafRestore())).kind() == WriteOutcome.Kind.ACCEPTED) {
            return true;
          }
        }
        return false;
      } catch (Unavailable gone) {
        return false;
      }
    }

    private List<Operation> undo(Reading now) {
      List<Operation> undo = new ArrayList<>(snapshot.storedWrappers(now));
      if (!snapshot.leafIsUnchangedIn(now)) {
        undo.add(snapshot.leafRestore());
      }
      undo.addAll(lostSiblings(now));
      return undo;
    }

    /** A sibling that differs for any other reason was changed by someone else, and stays so. */
    private List<Operation> lostSiblings(Reading now) {
      return subtree && !isOvertaken() ? snapshot.lostSiblings(now) : List.of();
    }
  }

  /** Returns the first reading that is as hoped, or else the last. */
  private Reading readUntil(Predicate<Reading> hoped) throws BadInput, Unavailable {
    for (int tries = 1; tries < READS_AFTER_A_SET; tries++) {
      try {
        Reading now = read();
        if (hoped.test(now)) {
          return now;
        }
      } catch (Unavailable gone) {
        if (gone.deniesLogin()) {
          throw gone;
        }
      }
      Uninterruptibles.sleepUninterruptibly(BETWEEN_READS);
    }
    return read();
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
