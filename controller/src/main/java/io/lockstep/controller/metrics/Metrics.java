package io.lockstep.controller.metrics;

import io.lockstep.api.log.RolloutProgress;
import io.lockstep.api.log.StoredTransaction;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.cluster.EntryTiming;
import io.lockstep.controller.core.state.State;
import io.lockstep.southbound.WriteOutcome;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/**
 * A node's meters. Every series exists from the start, so that a rate includes the first event. Any
 * thread may count write outcomes and entry costs. The rest runs under the {@link StateMonitor}'s
 * lock.
 */
public final class Metrics implements AutoCloseable {
  private static final Duration[] BUCKETS =
      LongStream.of(1, 2, 5, 10, 25, 50, 100, 250, 500, 1_000, 2_500, 10_000, 60_000, 600_000)
          .mapToObj(Duration::ofMillis)
          .toArray(Duration[]::new);

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final JvmGcMetrics collections = new JvmGcMetrics();
  private final Map<WriteOutcome.Kind, Counter> writes = new EnumMap<>(WriteOutcome.Kind.class);
  private final Map<TransactionType, Counter> applied = new EnumMap<>(TransactionType.class);
  private final Map<TransactionType, Counter> aborted = new EnumMap<>(TransactionType.class);
  private final Map<Failure.Cause, Counter> causes = new EnumMap<>(Failure.Cause.class);
  private final Map<Rollout.Status, Counter> rollouts = new EnumMap<>(Rollout.Status.class);
  private final Map<RolloutFailure.Cause, Counter> rolloutStops =
      new EnumMap<>(RolloutFailure.Cause.class);
  private final Timer validate = phase(Phase.VALIDATE);
  private final Timer commit = phase(Phase.COMMIT);
  private final Timer apply = phase(Phase.APPLY);
  private final Timer abort = phase(Phase.ABORT);
  private final Timer whole =
      histogram("lockstep.transaction.duration", "From a transaction's start to its end")
          .register(registry);
  private final Counter moves =
      counter("lockstep.mastership.changes", "Targets that got another master");
  private final Counter leftovers =
      counter("lockstep.unrestored.targets", "Targets that an abort had to leave as they were");
  private final Gauges gauges;

  /**
   * @param data the node's folder, whose disk is watched
   * @param perTarget whether there are also series for each target
   */
  public Metrics(Path data, boolean perTarget, InstantSource clock) {
    gauges = new Gauges(registry, data, perTarget, clock);
    for (WriteOutcome.Kind kind : WriteOutcome.Kind.values()) {
      String help = "This node's writes to devices, by how they ended";
      writes.put(kind, counter("lockstep.device.writes", help, "outcome", MetricLabels.of(kind)));
    }
    for (TransactionType type : MetricLabels.meaningful(TransactionType.values())) {
      applied.put(type, transactions(type, TransactionStatus.APPLIED));
      aborted.put(type, transactions(type, TransactionStatus.ABORTED));
    }
    for (Failure.Cause cause : MetricLabels.meaningful(Failure.Cause.values())) {
      String help = "Aborted transactions, by their cause";
      causes.put(cause, counter("lockstep.aborts", help, "cause", MetricLabels.of(cause)));
    }
    for (Rollout.Status end : List.of(Rollout.Status.DONE, Rollout.Status.UNDONE)) {
      String help = "Rollouts that have ended";
      rollouts.put(end, counter("lockstep.rollouts", help, "outcome", MetricLabels.of(end)));
    }
    for (RolloutFailure.Cause cause : MetricLabels.meaningful(RolloutFailure.Cause.values())) {
      String help = "Rollouts that were paused or undone, by the cause";
      rolloutStops.put(
          cause, counter("lockstep.rollout.stops", help, "cause", MetricLabels.of(cause)));
    }
    List.of(
            collections,
            new JvmMemoryMetrics(),
            new JvmThreadMetrics(),
            new ProcessorMetrics(),
            new FileDescriptorMetrics(),
            new UptimeMetrics())
        .forEach(binder -> binder.bindTo(registry));
  }

  public void count(WriteOutcome outcome) {
    increment(writes, outcome.kind());
  }

  void count(EntryTiming cost) {
    for (long i = 0; i < cost.transactions(); i++) {
      validate.record(cost.deciding());
      commit.record(cost.replicating());
    }
  }

  void count(StateDelta delta) {
    delta.finished().forEach(transaction -> count(transaction.stored()));
    delta.rollouts().stream().filter(RolloutChange::hasNewStatus).forEach(this::count);
    moves.increment((double) delta.changed().stream().filter(StateDelta.Change::moved).count());
  }

  void updateGauges(State state, NodeCondition condition) {
    gauges.update(state, condition);
  }

  String text(double lag) {
    gauges.prepareScrape(lag);
    return registry.scrape();
  }

  @Override
  public void close() {
    collections.close();
    registry.close();
  }

  private void count(StoredTransaction ended) {
    long applyEnded = ended.getFinished();
    if (ended.getStatus() == TransactionStatus.ABORTED) {
      increment(aborted, ended.getType());
      increment(causes, ended.getFailure().getCause());
      leftovers.increment(ended.getFailure().getLeftoversCount());
      record(abort, ended.getAbortStarted(), ended.getFinished());
      applyEnded = ended.getAbortStarted();
    } else {
      increment(applied, ended.getType());
    }
    record(apply, ended.getApplyStarted(), applyEnded);
    record(whole, ended.getCreated(), ended.getFinished());
  }

  private void count(RolloutChange change) {
    RolloutProgress progress = change.after().progress();
    increment(rollouts, progress.getStatus());
    if (progress.getStatus() == Rollout.Status.PAUSED) {
      increment(rolloutStops, progress.getPause().getCause());
    } else if (progress.getStatus() == Rollout.Status.UNDONE) {
      increment(rolloutStops, progress.getUndo().getCause());
    }
  }

  private static void record(Timer timer, long startMillis, long endMillis) {
    if (startMillis != 0) {
      timer.record(Duration.ofMillis(Math.max(0, endMillis - startMillis)));
    }
  }

  /** A newer leader's log may hold a constant that this release has no series for. */
  private static <K> void increment(Map<K, Counter> counters, K key) {
    Counter counter = counters.get(key);
    if (counter != null) {
      counter.increment();
    }
  }

  private Counter transactions(TransactionType type, TransactionStatus outcome) {
    return counter(
        "lockstep.transactions",
        "Transactions that have ended",
        "type",
        MetricLabels.of(type),
        "outcome",
        MetricLabels.of(outcome));
  }

  private Counter counter(String name, String help, String... tags) {
    return Counter.builder(name).description(help).tags(tags).register(registry);
  }

  private Timer phase(Phase phase) {
    return histogram("lockstep.phase.duration", "How long a transaction spent in a phase")
        .tag("phase", MetricLabels.of(phase))
        .register(registry);
  }

  private static Timer.Builder histogram(String name, String help) {
    return Timer.builder(name).description(help).serviceLevelObjectives(BUCKETS);
  }
}
