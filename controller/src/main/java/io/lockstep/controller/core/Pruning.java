package io.lockstep.controller.core;

import io.lockstep.api.log.LogRecord;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import java.util.List;

/** Keeps the history, the events and the idempotency keys within the policy. */
final class Pruning {
  private static final int EVENTS_PER_TRANSACTION = 4;

  private Pruning() {}

  static List<LogRecord> step(State state, Policy policy) {
    LogRecord.Pruned.Builder pruned = LogRecord.Pruned.newBuilder();
    long lastToGo = state.lastTransaction() - policy.history();
    long excess = state.historyBytes() - policy.bytes();
    for (Transaction transaction : state.history().values()) {
      // However large the latest is, it can be rolled back.
      if ((transaction.index() > lastToGo && excess <= 0)
          || transaction.index() == state.lastTransaction()) {
        break;
      }
      if (!isNeeded(state, transaction)) {
        pruned.addTransactions(transaction.index());
        excess -= transaction.bytes();
      }
    }
    long firstEvent = state.events().next() - (long) EVENTS_PER_TRANSACTION * policy.history();
    if (firstEvent > state.events().first()) {
      pruned.setFirstEvent(firstEvent);
    }
    if (state.keys().anyExpiredBy(state.time())) {
      pruned.setKeysUntil(state.time());
    }
    LogRecord.Pruned record = pruned.build();
    return record.getSerializedSize() == 0
        ? List.of()
        : List.of(LogRecord.newBuilder().setPruned(record).build());
  }

  /**
   * An abort of an earlier transaction would work it out again, a device has yet to confirm it, or
   * its rollback may still abort.
   */
  private static boolean isNeeded(State state, Transaction transaction) {
    long index = transaction.index();
    for (String name : transaction.targets()) {
      Target target = state.targetOf(index, name);
      if (target != null
          && (target.window().contains(index)
              || target.stored().getDeviceCommit().getTransaction() == index)) {
        return true;
      }
    }
    return state.unconfirmed().contains(index)
        || state.open().contains(transaction.stored().getRolledBackBy());
  }
}
