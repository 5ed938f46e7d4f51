package io.lockstep.controller.core.retention;

import io.lockstep.api.log.LogRecord;
import io.lockstep.controller.core.state.HeapUsage;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Keeps the history, the events and the idempotency keys within the {@link StateLimits}. */
public final class Pruning {
  private static final int EVENTS_PER_TRANSACTION = 4;
  private static final Duration WATCHER_GRACE = Duration.ofSeconds(2);

  private Pruning() {}

  public static List<LogRecord> step(State state, StateLimits limits) {
    LogRecord.Pruned.Builder pruned = LogRecord.Pruned.newBuilder();
    prune(state, limits, pruned);
    trim(state, limits, pruned);
    long firstEvent = state.events().next() - (long) EVENTS_PER_TRANSACTION * limits.history();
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
   * The bytes of finished transactions that exceed the limits, because they are pinned or not yet
   * pruned.
   */
  static long excessBytes(State state, StateLimits limits) {
    HeapUsage heapUsage = state.heapUsage();
    long bulk = heapUsage.bulk() - limits.bulk();
    Transaction spared = bulk > 0 ? latestBulkyChange(state) : null;
    return Math.max(0, heapUsage.history() - limits.bytes())
        + Math.max(0, bulk - (spared == null ? 0 : spared.bulk()));
  }

  /**
   * Removes the oldest transactions. If one must stay, later ones are not removed in its place:
   * {@link MemoryAdmission} counts it instead.
   */
  private static void prune(State state, StateLimits limits, LogRecord.Pruned.Builder pruned) {
    long lastToGo = state.lastTransaction() - limits.history();
    long excess = state.heapUsage().history() - limits.bytes();
    for (Transaction transaction : state.history().values()) {
      if ((transaction.index() > lastToGo && excess <= 0)
          || transaction.index() == state.lastTransaction()) {
        break;
      }
      excess -= transaction.bytes() - transaction.bulk();
      if (!isNeeded(state, transaction) && !endedRecently(state, transaction)) {
        pruned.addTransactions(transaction.index());
      }
    }
  }

  /**
   * Drops the operations of large transactions, so that they do not push others out of the history.
   */
  private static void trim(State state, StateLimits limits, LogRecord.Pruned.Builder pruned) {
    long excess = state.heapUsage().bulk() - limits.bulk();
    if (excess <= 0) {
      return;
    }
    Transaction spared = latestBulkyChange(state);
    Set<Long> removed = new TreeSet<>(pruned.getTransactionsList());
    for (Transaction transaction : state.heapUsage().bulky().values()) {
      long index = transaction.index();
      if (excess <= 0) {
        break;
      }
      excess -= transaction.bulk();
      if ((spared == null || index != spared.index())
          && !removed.contains(index)
          && !isNeeded(state, transaction)) {
        pruned.addTrimmed(index);
      }
    }
  }

  /**
   * The latest large change that still stands. It is never trimmed, so that it can be rolled back.
   */
  private static @Nullable Transaction latestBulkyChange(State state) {
    List<Transaction> bulky = state.heapUsage().bulky().values();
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

  /**
   * Whether a transaction ended so recently that watchers may not have seen its outcome. A slow
   * transaction can already be old enough to prune when it ends.
   */
  private static boolean endedRecently(State state, Transaction transaction) {
    long finished = transaction.stored().getFinished();
    long took = finished - transaction.stored().getCreated();
    return state.time() - finished < Math.min(took, WATCHER_GRACE.toMillis());
  }

  /**
   * Whether a finished transaction must stay whole: an earlier transaction's abort would recompute
   * it, it awaits confirmation here or on a device, its rollback may still abort, or its rollout
   * has not ended.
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
        || state.rollouts().open().contains(transaction.stored().getRollout())
        || state.open().contains(transaction.stored().getRolledBackBy());
  }
}
