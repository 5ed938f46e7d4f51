package io.lockstep.model.change;

import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One step of a change to one target. The verbs that write have a node, and the others none. */
public record Operation(Verb verb, Path path, @Nullable Node node) {
  /** In the order in which they take effect within a change. Only three reach the device. */
  public enum Verb {
    /** Removes a subtree, and remembers to keep it off the device. */
    DELETE,
    /** Drops a subtree from our knowledge, and leaves the device alone. */
    FORGET,
    /** Makes a subtree exactly this, and remembers that nothing else belongs in it. */
    REPLACE,
    /** Merges into a subtree. */
    UPDATE,
    /** Merges what the device holds already. */
    ADOPT,
    /** Puts an entry of a user-ordered list last, as the device has it already. */
    MOVE,
    /** Stops remembering a deletion. */
    RELEASE,
    /** Remembers a deletion again. */
    CLAIM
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
}
