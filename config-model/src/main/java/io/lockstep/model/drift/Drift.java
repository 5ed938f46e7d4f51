package io.lockstep.model.drift;

import io.lockstep.model.change.Config;
import io.lockstep.model.change.ListOrder;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One difference between what a device should hold and what it holds.
 *
 * @param path a leaf; an entry or presence container with nothing else to show; or a user-ordered
 *     list whose order is wrong, in which case the nodes hold only the entries' keys
 * @param extent what has to be written or deleted as a whole to end the difference: the path
 *     itself, or the outermost entry or presence container above it that only one side has
 */
public record Drift(
    Path path, Kind kind, @Nullable Node intended, @Nullable Node actual, Path extent) {

  public enum Kind {
    /** The device has another value or order, or has a value in a deleted or replaced subtree. */
    CHANGED,
    /** The device lacks a value that was written or imported. */
    MISSING,
    /** The device has a value of which Lockstep knows nothing. */
    UNMANAGED
  }

  /**
   * Returns every difference, in path order. A default that the device omits or adds does not
   * count.
   */
  public static List<Drift> compare(Schema schema, Config intent, Node.Branch device) {
    return new DriftComparison(schema, intent, device).run();
  }

  /**
   * Returns the operations that make the intent equal to what the device holds, unmanaged values
   * included. They are not sent to the device, and add nothing to {@link Config#cleared}.
   */
  public static List<Operation> accept(Schema schema, Config intent, Node.Branch device) {
    Set<Operation> operations = new LinkedHashSet<>();
    for (Drift drift : compare(schema, intent, device)) {
      if (drift.actual == null) {
        operations.add(new Operation(Verb.FORGET, drift.extent, null));
      } else if (!drift.isOrder()) {
        operations.add(Operation.update(drift.path, drift.actual));
      }
    }
    // Compare orders only now, since the updates above append their new entries.
    Config taken = intent.apply(Operation.ordered(List.copyOf(operations)));
    for (Drift drift : compare(schema, taken, device)) {
      if (drift.actual instanceof Entries theirs && drift.intended instanceof Entries ours) {
        for (Key key : ListOrder.toAppend(ours.keys(), theirs.keys())) {
          operations.add(new Operation(Verb.MOVE, drift.path.entry(key), null));
        }
      }
    }
    return Operation.ordered(List.copyOf(operations));
  }

  /**
   * Returns the subtrees in which a value may be correct even though the reading lacks it. Anywhere
   * else, a value that does not fit the model cannot be the intended value.
   */
  public static PathSet unsettled(Reading reading) {
    return reading.gapPaths(
        gap -> gap.content() == null || SecretLeaves.isMisfitHash(gap.content()));
  }

  /**
   * Adjusts the drift for display: a leaf is not missing if the device has a value there that does
   * not fit the model.
   *
   * @param held the device's values, from {@link Reading#withMisfits}
   */
  public Drift withMisfitIn(Node.Branch held) {
    return kind == Kind.MISSING && Trees.find(held, path) instanceof Node.Leaf misfit
        ? new Drift(path, Kind.CHANGED, intended, misfit, extent)
        : this;
  }

  /** RFC 7951 JSON, or empty for no value. */
  public String intendedJson() {
    return intended == null ? "" : JsonWriter.ietf(path, intended);
  }

  /** RFC 7951 JSON, or empty for no value. */
  public String actualJson() {
    return actual == null ? "" : JsonWriter.ietf(path, actual);
  }

  private boolean isOrder() {
    return actual instanceof Node.Entries;
  }
}
