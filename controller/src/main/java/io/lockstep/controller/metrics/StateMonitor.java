package io.lockstep.controller.metrics;

import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.cluster.LocalNode;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.Backend;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Polls the state, and reports the changes to the metrics and the operator log. A poll's cost
 * depends only on what has changed, so an idle fleet costs nothing. Thread-safe.
 */
public final class StateMonitor {
  public static final Duration INTERVAL = Duration.ofSeconds(1);

  /** A scrape must not hang on the very failure that it should report. */
  private static final Duration LEADER_TIMEOUT = Duration.ofSeconds(1);

  private final Backend backend;
  private final Metrics metrics;
  private final BooleanSupplier ready;
  private final Executor executor;
  private final OperatorLog operatorLog = new OperatorLog();

  /** The state in which this process joined the cluster. Earlier history is not reported. */
  private volatile @Nullable State joined;

  private @Nullable State seen;

  public StateMonitor(Backend backend, Metrics metrics, BooleanSupplier ready, Executor executor) {
    this.backend = backend;
    this.metrics = metrics;
    this.ready = ready;
    this.executor = executor;
    backend.node().replica().onChange(this::awaitJoining);
    backend.node().onEntryCost(metrics::count);
  }

  public synchronized void poll() {
    State before = seen != null ? seen : joined;
    State now = backend.state();
    LocalNode node = backend.node();
    NodeCondition condition =
        new NodeCondition(
            node.id(),
            ready.getAsBoolean(),
            backend.leader().isCutOff(),
            node.log().leadingTerm() != 0);
    metrics.updateGauges(now, condition);
    operatorLog.note(condition);
    if (before != null && before.version() != now.version()) {
      StateDelta delta = StateDelta.between(before, now);
      metrics.count(delta);
      operatorLog.note(delta);
      seen = now;
    }
  }

  /** The current metrics, in Prometheus's text format. */
  public CompletableFuture<String> scrape() {
    return backend
        .leader()
        .progress()
        .thenApply(
            progress -> (double) Math.max(0, progress.getVersion() - backend.state().version()))
        .orTimeout(LEADER_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
        .exceptionally(noLeader -> Double.NaN)
        .thenApplyAsync(this::text, executor);
  }

  private synchronized String text(double lag) {
    poll();
    return metrics.text(lag);
  }

  private void awaitJoining() {
    if (joined == null) {
      State state = backend.state();
      StoredMember self = state.members().get(backend.node().id());
      if (self != null && self.getIncarnation() == backend.node().identity().getIncarnation()) {
        joined = state;
      }
    }
  }
}
