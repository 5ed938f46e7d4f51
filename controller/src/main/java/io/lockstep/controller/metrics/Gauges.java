package io.lockstep.controller.metrics;

import io.lockstep.api.log.StoredMember;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.SyncState;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.io.File;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

/** The node's gauges. They are set and read under the {@link StateMonitor}'s lock. */
final class Gauges {
  private record PerTarget(MultiGauge gauge, ToIntFunction<Target> value) {}

  private final MeterRegistry registry;
  private final InstantSource clock;
  private final FleetTotals totals = new FleetTotals();
  private final ConfigurationRoom configuration = new ConfigurationRoom();
  private final List<PerTarget> perTarget;
  private NodeCondition condition = new NodeCondition("", false, false, false);
  private double lag = Double.NaN;

  Gauges(MeterRegistry registry, Path data, boolean eachTarget, InstantSource clock) {
    this.clock = clock;
    this.registry = registry;
    addNode(data.toFile());
    addCluster();
    configuration.register(registry);
    addFleet();
    addRollouts();
    perTarget =
        eachTarget
            ? List.of(
                perTarget("synchronized", "1 if it is synchronized", this::isSynchronized),
                perTarget(
                    "differs",
                    "1 if its device is known to differ from its intended configuration",
                    t -> t.differs() ? 1 : 0),
                perTarget("queued.proposals", "What it has yet to take", t -> t.queue().size()),
                perTarget(
                    "drifted.values",
                    "Values changed or missing at the latest check",
                    t -> t.stored().getDrifted()))
            : List.of();
  }

  void update(State state, NodeCondition now) {
    totals.advanceTo(state);
    condition = now;
    configuration.update(state);
  }

  /**
   * Updates the lag and the per-target gauges. Only a target's master reports the target, so that a
   * sum over the nodes counts it once.
   */
  void prepareScrape(double entriesBehind) {
    lag = entriesBehind;
    for (PerTarget each : perTarget) {
      each.gauge.register(
          totals.state().targets().values().stream()
              .filter(target -> target.master().equals(condition.node()))
              .map(
                  target ->
                      MultiGauge.Row.of(
                          Tags.of("target", target.name()), each.value.applyAsInt(target)))
              .toList(),
          true);
    }
  }

  private void addNode(File data) {
    add("ready", "1 if this node can serve", () -> condition.ready() ? 1 : 0);
    add("leader", "1 if this node leads", () -> condition.leads() ? 1 : 0);
    add(
        "mastered.targets",
        "Targets that this node is master of",
        () -> totals.state().loadOf(condition.node()));
    add("replication.lag.entries", "How far this node is behind the leader", () -> lag);
    add("disk.free.bytes", "Room left for the data folder", data::getUsableSpace);
    add("disk.size.bytes", "The size of the data folder's disk", data::getTotalSpace);
  }

  private void addCluster() {
    add("nodes", "The cluster's nodes", () -> nodes(true), "state", "live");
    add("nodes", "The cluster's nodes", () -> nodes(false), "state", "down");
    add("last.transaction", "The latest index", () -> totals.state().lastTransaction());
    add("unfinished.transactions", "Transactions under way", () -> totals.state().open().size());
    add("oldest.unfinished.seconds", "The age of the oldest of those", this::oldestSeconds);
    add(
        "unconfirmed.transactions",
        "Transactions that will be rolled back unless confirmed",
        () -> totals.state().unconfirmed().size());
  }

  private void addFleet() {
    for (SyncState state : MetricLabels.meaningful(SyncState.values())) {
      add(
          "targets",
          "Targets by state",
          () -> totals.targetsIn(state),
          "state",
          MetricLabels.of(state));
    }
    add("queued.proposals", "Proposals that devices have yet to take", totals::queued);
    add("drifted.targets", "Targets that had drifted at their latest check", totals::drifted);
    add(
        "differing.targets",
        "Targets whose devices are known to differ from their intended configuration",
        totals::differing);
    add(
        "overridden.targets",
        "Targets on which a forced write has overridden an intent",
        totals::overridden);
    add("owed.targets", "Targets that are owed the restore of an abort", totals::owed);
  }

  private void addRollouts() {
    for (Rollout.Status status :
        List.of(Rollout.Status.RUNNING, Rollout.Status.PAUSED, Rollout.Status.UNDOING)) {
      add(
          "unfinished.rollouts",
          "Rollouts that have not ended",
          () ->
              totals.state().rollouts().open().values().stream()
                  .filter(rollout -> rollout.status() == status)
                  .count(),
          "status",
          MetricLabels.of(status));
    }
  }

  private long nodes(boolean live) {
    return totals.state().members().values().stream()
        .map(StoredMember::getLive)
        .filter(each -> each == live)
        .count();
  }

  private double oldestSeconds() {
    var open = totals.state().open().values();
    return open.isEmpty()
        ? 0
        : Math.max(0, clock.millis() - open.get(0).stored().getCreated()) / 1000.0;
  }

  private int isSynchronized(Target target) {
    boolean paused = totals.state().cluster().getPaused();
    return target.syncState(paused) == SyncState.SYNC_STATE_SYNCHRONIZED ? 1 : 0;
  }

  private void add(String name, String help, Supplier<Number> value, String... tags) {
    Gauge.builder("lockstep." + name, value).description(help).tags(tags).register(registry);
  }

  private PerTarget perTarget(String name, String help, ToIntFunction<Target> value) {
    return new PerTarget(
        MultiGauge.builder("lockstep.target." + name).description(help).register(registry), value);
  }
}
