package io.lockstep.simulator;

import io.grpc.Status;
import io.grpc.StatusException;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Operation;
import io.lockstep.model.gnmi.GnmiStatuses;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The active faults of a device. Guarded by the {@link Datastore}'s lock, except that any thread
 * may read the lag, the commit time, the read faults and the forced state.
 */
final class Faults {
  /**
   * @param afterApplying whether a Set takes effect at once, and only its answer is late
   */
  record Lag(Duration delay, boolean afterApplying) {
    static final Lag NONE = new Lag(Duration.ZERO, false);
  }

  private static final int UNTIL_HEALED = -1;

  private volatile Lag lag = Lag.NONE;
  private volatile ReadFaults reads = ReadFaults.NONE;
  private final Set<Path> undeletable = new TreeSet<>();
  private final UndeclaredDefaults ownDefaults = new UndeclaredDefaults();
  private volatile Duration commitTime = Duration.ZERO;
  private volatile ForcedState forcedState = ForcedState.NONE;
  private @Nullable CutOff cutOff;
  private boolean failsAbsentDeletes;
  private int busyLeft;
  private Refusal refusal = Refusal.ALWAYS;
  private Path refusedPath = Path.ROOT;
  private int refusalsLeft;

  void refuse(Refusal how, Path path) {
    refusal = how;
    refusedPath = path;
    refusalsLeft = how.times() <= 0 ? UNTIL_HEALED : how.times();
  }

  void busy(int times) {
    busyLeft = times <= 0 ? UNTIL_HEALED : times;
  }

  void lag(Lag next) {
    lag = next;
  }

  Lag lag() {
    return lag;
  }

  void commitTime(Duration time) {
    commitTime = time;
  }

  Duration commitTime() {
    return commitTime;
  }

  UndeclaredDefaults ownDefaults() {
    return ownDefaults;
  }

  ForcedState forcedState() {
    return forcedState;
  }

  void forceState(Path pattern, Node.Leaf value) {
    forcedState = forcedState.with(pattern, value);
  }

  void cutOffBy(CutOff cause) {
    cutOff = cause;
  }

  boolean cutsOff(Node.Branch config) {
    return cutOff != null && cutOff.holdsIn(config);
  }

  void failAbsentDeletes() {
    failsAbsentDeletes = true;
  }

  /** Deletes run in order, so a delete also fails if an earlier delete has removed its node. */
  void checkAbsentDeletes(List<Operation> operations, Node.Branch before) throws StatusException {
    Node.Branch left = before;
    for (Operation operation : operations) {
      if (failsAbsentDeletes && operation.verb() == Operation.Verb.DELETE) {
        List<Path> found = Trees.match(left, operation.path());
        if (found.isEmpty()) {
          throw Status.NOT_FOUND
              .withDescription(GnmiStatuses.bounded("nothing to delete at " + operation.path()))
              .asException();
        }
        for (Path path : found) {
          left = Trees.put(left, path, null, 0);
        }
      }
    }
  }

  ReadFaults reads() {
    return reads;
  }

  void changeReads(UnaryOperator<ReadFaults> change) {
    reads = change.apply(reads);
  }

  void refuseDeletes(Path path) {
    undeletable.add(path);
  }

  /**
   * Refuses a Set that removes a protected node by a delete or a replace. A delete is refused even
   * if the Set writes the node again.
   */
  void checkDeletes(List<Operation> operations, Node.Branch before, Node.Branch after)
      throws BadInput {
    for (Path pattern : undeletable) {
      for (Path path : Trees.match(before, pattern)) {
        if (Trees.find(after, path) == null
            || operations.stream()
                .anyMatch(
                    each -> each.verb() == Operation.Verb.DELETE && each.path().covers(path))) {
          throw new BadInput(path + " cannot be deleted");
        }
      }
    }
  }

  void heal() {
    reads = ReadFaults.NONE;
    undeletable.clear();
    ownDefaults.clear();
    forcedState = ForcedState.NONE;
    cutOff = null;
    commitTime = Duration.ZERO;
    failsAbsentDeletes = false;
    lag = Lag.NONE;
    busyLeft = 0;
    refusalsLeft = 0;
  }

  /** Returns whether the next Set finds the device busy, and counts down the remaining times. */
  boolean takeBusy() {
    boolean busy = busyLeft != 0;
    busyLeft -= busyLeft > 0 ? 1 : 0;
    return busy;
  }

  /** Returns the refusal that applies to a Set, if any, and counts down its remaining times. */
  @Nullable Refusal takeRefusal(List<Operation> operations, Node.Branch before) {
    if (refusalsLeft == 0 || operations.stream().noneMatch(each -> touches(each, before))) {
      return null;
    }
    refusalsLeft -= refusalsLeft > 0 ? 1 : 0;
    return refusal;
  }

  /**
   * An operation on an ancestor touches the refused path only if it writes or removes something
   * there.
   */
  private boolean touches(Operation operation, Node.Branch before) {
    if (refusedPath.covers(operation.path())) {
      return true;
    }
    Node.Branch affected = operation.verb() == Operation.Verb.UPDATE ? Node.Branch.EMPTY : before;
    if (operation.node() != null) {
      Node both = Trees.merge(Trees.find(affected, operation.path()), operation.written());
      affected = Trees.put(affected, operation.path(), both, 0);
    }
    return Trees.match(affected, refusedPath).stream().anyMatch(operation.path()::covers);
  }

  List<String> describe() {
    List<String> words = new ArrayList<>();
    if (refusalsLeft != 0) {
      words.add(
          (refusal.afterApplying() ? "applies, then refuses" : "refuses")
              + (refusal.code() == Status.Code.ABORTED ? "" : " with " + refusal.code())
              + (refusedPath.isRoot() ? "" : " at " + refusedPath)
              + times(refusalsLeft));
    }
    if (busyLeft != 0) {
      words.add("busy" + times(busyLeft));
    }
    if (!lag.delay().isZero()) {
      words.add((lag.afterApplying() ? "answers lag " : "lags ") + lag.delay().toMillis() + " ms");
    }
    if (!commitTime.isZero()) {
      words.add("commits take " + commitTime.toMillis() + " ms");
    }
    if (failsAbsentDeletes) {
      words.add("deletes of nothing get NOT_FOUND");
    }
    words.addAll(ownDefaults.describe());
    words.addAll(forcedState.describe());
    if (cutOff != null) {
      words.add(cutOff.describe());
    }
    words.addAll(reads.describe());
    undeletable.forEach(path -> words.add("refuses to delete " + path));
    return words;
  }

  private static String times(int left) {
    return left == UNTIL_HEALED ? "" : " (" + left + " more)";
  }
}
