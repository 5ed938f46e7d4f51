package io.lockstep.model.change;

import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One step of a change to one target. The node is null unless the verb writes. */
public record Operation(Verb verb, Path path, @Nullable Node node) {
  /**
   * Declared in the order in which they take effect within a change. Only DELETE, REPLACE and
   * UPDATE are sent to the device.
   */
  public enum Verb {
    /** Removes a subtree, and remembers to keep it off the device. */
    DELETE,
    /** Drops a subtree from the configuration, and leaves the device alone. */
    FORGET,
    /** Makes a subtree exactly this, and remembers that nothing else belongs in it. */
    REPLACE,
    /** Merges into a subtree. */
    UPDATE,
    /** Merges values that the device already holds. */
    ADOPT,
    /** Moves an entry of a user-ordered list to the end, to match the device's order. */
    MOVE,
    /** Removes a subtree from {@link Config#cleared}. */
    RELEASE,
    /** Adds a subtree to {@link Config#cleared}. */
    CLAIM,
    /** Removes a subtree from the tree of {@link Ownership}, in which its path lies. */
    DISOWN,
    /** Merges into a subtree of the tree of {@link Ownership}. */
    OWN
  }

  public static Operation delete(Path path) {
    return new Operation(Verb.DELETE, path, null);
  }

  public static Operation replace(Path path, Node node) {
    return new Operation(Verb.REPLACE, path, node);
  }

  public static Operation update(Path path, Node node) {
    return new Operation(Verb.UPDATE, path, node);
  }

  /** Sorts by verb, as a gNMI Set does, and keeps the order within each. */
  public static List<Operation> ordered(List<Operation> operations) {
    return operations.stream().sorted(Comparator.comparing(Operation::verb)).toList();
  }

  /** The node of an operation that writes. */
  public Node written() {
    return Objects.requireNonNull(node, "no node");
  }

  public boolean reachesDevice() {
    return verb == Verb.DELETE || verb == Verb.REPLACE || verb == Verb.UPDATE;
  }

  public boolean changesOwnership() {
    return verb == Verb.DISOWN || verb == Verb.OWN;
  }
}
