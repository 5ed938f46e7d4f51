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
    /** The device has another value or order, or something where we deleted or replaced. */
    CHANGED,
    /** The device lacks a value that was written or imported. */
    MISSING,
    /** The device has a value of which Lockstep knows nothing. */
    UNMANAGED
  }

  /** Every difference, in the order of paths. A default that is left out or added is none. */
  public static List<Drift> compare(Schema schema, Config intent, Node.Branch device) {
    return new DriftComparison(schema, intent, device).run();
  }

  /**
   * The operations after which the intent is what the device holds, unmanaged values included. They
   * are not meant for the device, and claim nothing that it does not show.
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
    // Only now are the orders known, since an entry that is taken over goes last.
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
   * Where a value that a reading lacks may be right all the same. Any other value that does not fit
   * the model is surely not the intended one.
   */
  public static PathSet unsettled(Reading reading) {
    return reading.gapPaths(
        gap -> gap.content() == null || SecretLeaves.isMisfitHash(gap.content()));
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
