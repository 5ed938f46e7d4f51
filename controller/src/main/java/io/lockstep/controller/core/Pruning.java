package io.lockstep.controller.core;

import io.lockstep.api.log.LogRecord;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.core.state.Weights;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Keeps the history, the events and the idempotency keys within the policy. */
final class Pruning {
  private static final int EVENTS_PER_TRANSACTION = 4;
  private static final Duration NEWS = Duration.ofSeconds(2);

  private Pruning() {}

  static List<LogRecord> step(State state, Policy policy) {
    LogRecord.Pruned.Builder pruned = LogRecord.Pruned.newBuilder();
    forget(state, policy, pruned);
    trim(state, policy, pruned);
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

  /** The bytes of finished transactions beyond the bounds: pinned, or not yet pruned. */
  static long overdue(State state, Policy policy) {
    Weights weights = state.weights();
    long bulk = weights.bulk() - policy.bulk();
    Transaction spared = bulk > 0 ? latestBulkyChange(state) : null;
    return Math.max(0, weights.history() - policy.bytes())
        + Math.max(0, bulk - (spared == null ? 0 : spared.bulk()));
  }

  /** Later transactions do not pay for one that must stay: {@link Headroom} counts it. */
  private static void forget(State state, Policy policy, LogRecord.Pruned.Builder pruned) {
    long lastToGo = state.lastTransaction() - policy.history();
    long excess = state.weights().history() - policy.bytes();
    for (Transaction transaction : state.history().values()) {
      if ((transaction.index() > lastToGo && excess <= 0)
          || transaction.index() == state.lastTransaction()) {
        break;
      }
      excess -= transaction.bytes() - transaction.bulk();
      if (!isNeeded(state, transaction) && !isNews(state, transaction)) {
        pruned.addTransactions(transaction.index());
      }
    }
  }

  /** Large transactions lose their operations, so that they push no others out of the history. */
  private static void trim(State state, Policy policy, LogRecord.Pruned.Builder pruned) {
    long excess = state.weights().bulk() - policy.bulk();
    if (excess <= 0) {
      return;
    }
    Transaction spared = latestBulkyChange(state);
    Set<Long> forgotten = new TreeSet<>(pruned.getTransactionsList());
    for (Transaction transaction : state.weights().bulky().values()) {
      long index = transaction.index();
      if (excess <= 0) {
        break;
      }
      excess -= transaction.bulk();
      if ((spared == null || index != spared.index())
          && !forgotten.contains(index)
          && !isNeeded(state, transaction)) {
        pruned.addTrimmed(index);
      }
    }
  }

  /** However large it is, it can be rolled back. */
  private static @Nullable Transaction latestBulkyChange(State state) {
    List<Transaction> bulky = state.weights().bulky().values();
    for (int place = bulky.size() - 1; place >= 0; place--) {
      Transaction transaction = bulky.get(place);
      if (transaction.isChange()
          && !transaction.isFailed()
          && transaction.stored().getRolledBackBy() == 0) {
        return transaction;
      }
    }
    return null;
  }

  /** One that took long is old when it ends, and its watchers have yet to see how. */
  private static boolean isNews(State state, Transaction transaction) {
    long finished = transaction.stored().getFinished();
    long took = finished - transaction.stored().getCreated();
    return state.time() - finished < Math.min(took, NEWS.toMillis());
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
