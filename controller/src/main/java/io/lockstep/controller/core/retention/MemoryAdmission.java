package io.lockstep.controller.core.retention;

import io.lockstep.api.log.Command;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.HeapUsage;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import java.util.List;

/**
 * Refuses a new transaction if the heap has no room for it. The room is used by unfinished
 * transactions, and by finished ones that cannot be pruned because they follow an unfinished one.
 * Transactions on busy targets are refused first, so that a device that is down affects the other
 * targets as little as possible.
 */
public final class MemoryAdmission {
  private MemoryAdmission() {}

  public static void require(
      State state, StateLimits limits, List<Command.Share> shares, boolean rollback)
      throws Refused {
    HeapUsage heapUsage = state.heapUsage();
    long pinned = Pruning.excessBytes(state, limits);
    long held = heapUsage.open() + pinned;
    if (held <= limits.bytes() || state.open().isEmpty()) {
      return;
    }
    long ceiling = 2 * limits.bytes();
    long size = shares.stream().mapToLong(share -> share.getOperations().size()).sum();
    long weight = Transaction.bytesUnfinished(shares.size(), size);
    boolean small = rollback || weight <= Transaction.bytesUnfinished(1, Transaction.SMALL_BYTES);
    boolean onBusyTarget = shares.stream().anyMatch(share -> isBusy(state, share.getTarget()));
    // A rollback or a small request can still have a large inverse, which counts once it is pinned.
    boolean fits = onBusyTarget ? small && pinned <= ceiling : small || held + weight <= ceiling;
    if (!fits) {
      throw Refused.limit(
          "the limit of %d MiB of unfinished transactions is reached; the first is %d"
              .formatted(limits.bytes() >> 20, state.open().keys().get(0)));
    }
  }

  private static boolean isBusy(State state, String name) {
    Target target = state.targets().require(name);
    return !target.queue().isEmpty() || !target.window().isEmpty();
  }
}
