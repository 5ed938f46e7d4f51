package io.lockstep.model.change;

import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Consecutive changes as the operations of one gNMI Set. A Set runs its deletes first, then its
 * replaces and then its updates, so a change can join only if that order gives the same result.
 */
public final class MergedChanges {
  /** Bounds the work, since an operation that overlaps is compared with every earlier one. */
  private static final int MOST_OPERATIONS = 1_024;

  private final boolean mayOverlap;
  private final List<Operation> operations = new ArrayList<>();
  private PathSet touched = PathSet.EMPTY;

  /**
   * @param mayOverlap whether a change may touch the paths of an earlier one, whose values the
   *     device then never holds
   */
  public MergedChanges(boolean mayOverlap) {
    this.mayOverlap = mayOverlap;
  }

  /** Adds the next change, or returns false and adds nothing if it needs a Set of its own. */
  public boolean add(List<Operation> change) {
    if (operations.size() + change.size() > MOST_OPERATIONS) {
      return false;
    }
    PathSet reach = PathSet.EMPTY;
    List<Path> overwritten = new ArrayList<>(0);
    for (Operation operation : change) {
      PathSet own = reach(operation);
      if (own.paths().stream().anyMatch(touched::overlaps)) {
        if (!mayOverlap || !keepsOrder(operation)) {
          return false;
        }
        if (operation.verb() == Verb.REPLACE || operation.path().holdsValue()) {
          overwritten.add(operation.path());
        }
      }
      reach = reach.with(own);
    }
    if (!overwritten.isEmpty()) {
      PathSet gone = PathSet.of(overwritten);
      operations.removeIf(earlier -> gone.covers(earlier.path()) && !isInOrderedList(earlier));
    }
    operations.addAll(change);
    touched = touched.with(reach);
    return true;
  }

  public List<Operation> operations() {
    return Operation.ordered(operations);
  }

  /** Whether an operation that overlaps earlier changes still takes effect after them. */
  private boolean keepsOrder(Operation operation) {
    Path path = operation.path();
    return operation.verb() == Verb.UPDATE
        || (operation.verb() == Verb.REPLACE
            && operations.stream()
                .filter(earlier -> reach(earlier).overlaps(Subtrees.widenedToOrderedList(path)))
                .allMatch(earlier -> path.covers(earlier.path()) && !isInOrderedList(earlier)));
  }

  /** A user-ordered list counts as a whole, because the order of its writes decides its order. */
  private static PathSet reach(Operation operation) {
    return PathSet.of(
        Footprint.of(List.of(operation)).stream().map(Subtrees::widenedToOrderedList).toList());
  }

  private static boolean isInOrderedList(Operation operation) {
    return operation.path().steps().stream()
        .anyMatch(step -> step.name().kind() == Name.Kind.ORDERED_LIST);
  }
}
