package io.lockstep.controller.metrics;

import static org.slf4j.event.Level.INFO;
import static org.slf4j.event.Level.WARN;

import io.lockstep.api.log.Link;
import io.lockstep.api.log.StoredMember;
import io.lockstep.api.log.StoredTransaction;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.SyncState;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.slf4j.spi.LoggingEventBuilder;

/**
 * Writes the log that an operator reads. An event that affects many targets or transactions at once
 * takes one line. The log never quotes a device or the validator, whose messages can contain
 * configuration values. It runs under the {@link StateMonitor}'s lock.
 */
final class OperatorLog {
  private static final Logger LOG = LoggerFactory.getLogger(OperatorLog.class);

  /**
   * The most transactions of one outcome that get their own line in one poll, and the most names in
   * a line.
   */
  private static final int SHOWN = 5;

  /** A kind of event on targets. All targets with the same event share one line. */
  private record TargetEvent(Level level, String event, String text) {}

  private boolean ready;
  private boolean wasEverReady;
  private boolean cutOff;

  void note(NodeCondition now) {
    if (now.cutOff() && !cutOff) {
      // During startup it is normal that the other nodes are not up yet.
      line(wasEverReady ? WARN : INFO, "node_cut_off")
          .log("Node {} reaches no leader, and waits for a majority of the nodes", now.node());
    }
    if (now.ready() && !ready) {
      line(INFO, "node_ready").log("Node {} is ready", now.node());
    }
    ready = now.ready();
    wasEverReady |= ready;
    cutOff = now.cutOff();
  }

  void note(StateDelta delta) {
    delta.before().members().changesTo(delta.after().members(), OperatorLog::member);
    delta
        .before()
        .models()
        .changesTo(
            delta.after().models(),
            (name, was, is) -> {
              if (was == null) {
                line(INFO, "model_added").addKeyValue("model", name).log("Model {} added", name);
              }
            });
    if (delta.before().cluster().getPaused() && !delta.after().cluster().getPaused()) {
      line(INFO, "cluster_resumed").log("The cluster is resumed, and writes to devices again");
    }
    targets(delta);
    transactions(delta.finished(), TransactionStatus.APPLIED, INFO);
    transactions(delta.finished(), TransactionStatus.ABORTED, WARN);
    delta.rollouts().forEach(RolloutLog::note);
  }

  private static void member(String id, @Nullable StoredMember was, @Nullable StoredMember is) {
    if (is == null) {
      member(INFO, "node_removed", id, "has left the cluster");
    } else if (!is.getLive() && was != null && was.getLive()) {
      member(was.getDraining() ? INFO : WARN, "node_down", id, "is down");
    } else if (is.getLive() && is.getDraining()) {
      member(INFO, "node_stopping", id, "is about to stop, and hands over its targets");
    } else if (is.getLive()) {
      member(INFO, "node_up", id, "is up, at " + is.getAddress());
    }
  }

  private static void member(Level level, String event, String id, String text) {
    line(level, event).addKeyValue("member", id).log("Node {} {}", id, text);
  }

  private static void targets(StateDelta delta) {
    Map<TargetEvent, List<String>> shared = new LinkedHashMap<>();
    shared.put(new TargetEvent(INFO, "targets_added", "Added"), delta.added());
    shared.put(new TargetEvent(INFO, "targets_removed", "Removed"), delta.removed());
    for (StateDelta.Change change : delta.changed()) {
      for (TargetEvent kind : eventsOf(change)) {
        shared.computeIfAbsent(kind, unused -> new ArrayList<>()).add(change.after().name());
      }
    }
    shared.forEach(
        (kind, names) -> {
          if (!names.isEmpty()) {
            line(kind.level, kind.event)
                .addKeyValue("count", names.size())
                .log("{}: {}", kind.text, abbreviate(names));
          }
        });
  }

  private static List<TargetEvent> eventsOf(StateDelta.Change change) {
    Target was = change.before();
    Target is = change.after();
    List<TargetEvent> events = new ArrayList<>();
    if (!was.spec().equals(is.spec())) {
      events.add(new TargetEvent(INFO, "targets_updated", "Settings changed"));
    }
    if (change.moved()) {
      events.add(new TargetEvent(INFO, "targets_moved", "Now mastered by " + is.master()));
    }
    boolean silent = is.syncState(false) == SyncState.SYNC_STATE_UNREACHABLE;
    if (silent != (was.syncState(false) == SyncState.SYNC_STATE_UNREACHABLE)) {
      events.add(
          silent
              ? new TargetEvent(
                  WARN, "targets_unreachable", "Not answering ('target show' says why)")
              : new TargetEvent(INFO, "targets_reachable", "Answering again"));
    }
    if (refuses(is) && !refuses(was)) {
      events.add(
          new TargetEvent(
              WARN, "targets_refusing", "Refusing to be synchronized ('target show' says why)"));
    }
    boolean drifted = is.stored().getDrifted() > 0;
    if (drifted != (was.stored().getDrifted() > 0)) {
      events.add(
          drifted
              ? new TargetEvent(WARN, "targets_drifted", "Drifted ('drift' says where)")
              : new TargetEvent(INFO, "targets_drift_ended", "No longer drifted"));
    }
    return events;
  }

  private static boolean refuses(Target target) {
    return target.link().getSync() == Link.Sync.REFUSED;
  }

  /** Leaves out imports, which change no device, and of which a new fleet makes thousands. */
  private static void transactions(List<Transaction> all, TransactionStatus outcome, Level level) {
    List<Transaction> ended =
        all.stream()
            .filter(each -> each.status() == outcome && each.type() != TransactionType.IMPORT)
            .toList();
    boolean many = ended.size() > SHOWN;
    if (many) {
      line(level, "transactions_" + MetricLabels.of(outcome))
          .addKeyValue("count", ended.size())
          .log(
              "{} transactions {}, between {} and {}",
              ended.size(),
              MetricLabels.of(outcome),
              ended.get(0).index(),
              ended.get(ended.size() - 1).index());
    }
    ended.stream()
        .filter(each -> !many || each.stored().getFailure().getLeftoversCount() > 0)
        .limit(SHOWN)
        .forEach(each -> transaction(each, level));
  }

  private static void transaction(Transaction transaction, Level level) {
    StoredTransaction stored = transaction.stored();
    line(level, "transaction_" + MetricLabels.of(transaction.status()))
        .addKeyValue("transaction", transaction.index())
        .addKeyValue("user", stored.getUser())
        .log(
            "Transaction {} ({}{}) {} after {} ms on {}{}",
            transaction.index(),
            MetricLabels.of(transaction.type()),
            stored.getUser().isEmpty() ? "" : " by " + stored.getUser(),
            MetricLabels.of(transaction.status()),
            Math.max(0, stored.getFinished() - stored.getCreated()),
            abbreviate(transaction.targets()),
            stored.hasFailure() ? failure(stored.getFailure()) : "");
  }

  private static String failure(Failure failure) {
    List<String> left =
        failure.getLeftoversList().stream().map(Failure.Leftover::getTarget).toList();
    return ": "
        + MetricLabels.of(failure.getCause()).replace('_', ' ')
        + (left.isEmpty() ? "" : "; not restored: " + abbreviate(left));
  }

  private static String abbreviate(List<String> names) {
    return names.size() <= SHOWN
        ? String.join(", ", names)
        : String.join(", ", names.subList(0, SHOWN)) + " and " + (names.size() - SHOWN) + " more";
  }

  static LoggingEventBuilder line(Level level, String event) {
    return LOG.atLevel(level).addKeyValue("event", event);
  }
}
