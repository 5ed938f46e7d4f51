package io.lockstep.controller.metrics;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.GetRolloutRequest;
import io.lockstep.api.v1.PauseRolloutRequest;
import io.lockstep.api.v1.RolloutServiceGrpc;
import io.lockstep.api.v1.StartRolloutRequest;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.Wave;
import io.lockstep.controller.Api;
import io.lockstep.controller.Http;
import io.lockstep.controller.LocalCluster;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.Refusal;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

@Tag("integration")
class MonitorTest {
  private static final String APPLIED =
      "lockstep_transactions_total{outcome=\"applied\",type=\"change\"}";

  private final List<String> lines = new CopyOnWriteArrayList<>();
  private final Logger log = (Logger) LoggerFactory.getLogger("io.lockstep");
  private final Level level = log.getLevel();

  @TempDir Path folder;

  @BeforeEach
  void listen() {
    AppenderBase<ILoggingEvent> appender =
        new AppenderBase<>() {
          @Override
          protected void append(ILoggingEvent event) {
            lines.add(event.getFormattedMessage());
          }
        };
    appender.start();
    log.addAppender(appender);
    log.setAdditive(false);
    log.setLevel(Level.INFO);
  }

  @AfterEach
  void stopListening() {
    log.detachAndStopAllAppenders();
    log.setAdditive(true);
    log.setLevel(level);
  }

  @Test
  void tellsWhatHappensAndNeverAValue() throws IOException {
    try (LocalCluster cluster = LocalCluster.start(folder, 1);
        Fleet fleet = Fleet.start(3)) {
      Api api = cluster.api();
      Http http = Http.at(cluster.node("n1").url());
      String first = fleet.device(0).name();
      String second = fleet.device(1).name();
      api.add(fleet);
      long applied = api.change("*", "/system/motd=marmalade").getIndex();
      api.change(
          first,
          "/interfaces/interface[name=marmalade]/mtu=100",
          "/interfaces/interface[name=marmalade]/vlan=7");
      fleet.device(0).refuse(Refusal.ALWAYS.saying("no marmalade").onlyTimes(1));
      api.change(first, "/system/hostname=marmalade");
      fleet.device(0).change("/system/motd", "jam");
      api.targets().checkDrift(CheckDriftRequest.getDefaultInstance());
      fleet.device(1).down();
      api.transactions()
          .change(
              Api.changeOf(second, "/system/motd=later")
                  .setOptions(
                      TransactionOptions.newBuilder().setWait(TransactionOptions.Wait.COMMITTED))
                  .build());

      eventually(
          () ->
              assertThat(http.metrics())
                  .containsEntry("lockstep_targets{state=\"unreachable\"}", 1.0));
      Map<String, Double> metrics = http.metrics();
      assertThat(metrics)
          .containsEntry(APPLIED, 1.0)
          .containsEntry("lockstep_transactions_total{outcome=\"aborted\",type=\"change\"}", 2.0)
          .containsEntry("lockstep_aborts_total{cause=\"invalid\"}", 1.0)
          .containsEntry("lockstep_aborts_total{cause=\"device_refused\"}", 1.0)
          .containsEntry("lockstep_device_writes_total{outcome=\"refused\"}", 1.0)
          .containsEntry(
              "lockstep_phase_duration_seconds_count{phase=\"validate\"}",
              metrics.get("lockstep_last_transaction"))
          .containsEntry("lockstep_phase_duration_seconds_count{phase=\"abort\"}", 2.0)
          .containsEntry("lockstep_targets{state=\"synchronized\"}", 2.0)
          .containsEntry("lockstep_drifted_targets", 1.0)
          .containsEntry("lockstep_queued_proposals", 1.0)
          .containsEntry("lockstep_unfinished_transactions", 1.0)
          .containsEntry("lockstep_replication_lag_entries", 0.0)
          .containsEntry("lockstep_leader", 1.0)
          .containsKey("jvm_threads_live_threads");
      assertThat(metrics.get("lockstep_oldest_unfinished_seconds")).isPositive();
      assertThat(metrics.keySet()).noneMatch(series -> series.contains("target="));
      assertThat(lines)
          .contains("Node n1 is ready", "Drifted ('drift' says where): " + first)
          .anyMatch(
              line ->
                  line.matches(
                      "Transaction "
                          + applied
                          + " \\(change\\) applied after \\d+ ms on "
                          + first
                          + ", .*"))
          .anyMatch(line -> line.endsWith(" on " + first + ": device refused"))
          .noneMatch(line -> line.contains("marmalade"));

      lines.clear();
      cluster.restartAll();
      assertThat(Http.at(cluster.node("n1").url()).metrics())
          .as("what is replayed at a start is no news")
          .containsEntry(APPLIED, 0.0)
          .containsEntry("lockstep_drifted_targets", 1.0);
      assertThat(lines).noneMatch(line -> line.startsWith("Transaction"));
    }
  }

  @Test
  void followsRolloutsAndNamesNoPathOrValue() throws IOException {
    try (LocalCluster cluster = LocalCluster.start(folder, 1);
        Fleet fleet = Fleet.start(2)) {
      Api api = cluster.api();
      var rollouts = RolloutServiceGrpc.newBlockingStub(api.channel());
      Http http = Http.at(cluster.node("n1").url());
      String status = "/interfaces/interface[name=marmalade]/oper-status";
      api.add(fleet);
      StartRolloutRequest.Builder request =
          StartRolloutRequest.newBuilder()
              .setChange(Api.changeOf("*", "/interfaces/interface[name=marmalade]/mtu=1500"));
      request.getOptionsBuilder().addWavesBuilder().setCount(1);
      request.getOptionsBuilder().getSoakBuilder().setSeconds(0);
      rollouts.startRollout(request.build());
      eventually(
          () ->
              assertThat(http.metrics())
                  .containsEntry("lockstep_rollouts_total{outcome=\"done\"}", 1.0));

      request.getOptionsBuilder().getSoakBuilder().setSeconds(3600);
      request.getOptionsBuilder().getSettleBuilder().setSeconds(0);
      request.getOptionsBuilder().addChecksBuilder().setName("up").setPath(status).setStays("up");
      rollouts.startRollout(request.build());
      eventually(
          () ->
              assertThat(
                      rollouts
                          .getRollout(GetRolloutRequest.newBuilder().setId(2).build())
                          .getWaves(0)
                          .getStatus())
                  .isEqualTo(Wave.Status.SOAKING));
      rollouts.pauseRollout(PauseRolloutRequest.newBuilder().setId(2).build());
      assertThat(http.metrics())
          .containsEntry("lockstep_unfinished_rollouts{status=\"paused\"}", 1.0)
          .containsEntry("lockstep_unfinished_rollouts{status=\"running\"}", 0.0);
      fleet.device(0).setState(status, "down");

      eventually(
          () ->
              assertThat(http.metrics())
                  .containsEntry("lockstep_rollouts_total{outcome=\"undone\"}", 1.0)
                  .containsEntry("lockstep_rollout_stops_total{cause=\"check_failed\"}", 1.0)
                  .containsEntry("lockstep_rollout_stops_total{cause=\"paused_by_user\"}", 1.0)
                  .containsEntry("lockstep_unfinished_rollouts{status=\"paused\"}", 0.0));
      assertThat(lines)
          .containsSubsequence(
              "Rollout 1 started (targets: 2, waves: 2)",
              "Rollout 1 passed wave 1 of 2",
              "Rollout 1 passed wave 2 of 2",
              "Rollout 1 is done",
              "Rollout 2 is paused ('rollout show' says more): paused by user",
              "Rollout 2 is undone ('rollout show' says more): check failed, \"up\" on device-1")
          .noneMatch(line -> line.contains("marmalade"));
    }
  }

  @Test
  void warnsBeforeTheConfigurationReachesItsLimit() throws IOException {
    int limit = 64 << 10;
    try (LocalCluster cluster =
            LocalCluster.start(folder, 1, options -> options.configurationBytes(limit));
        Fleet fleet = Fleet.start(1)) {
      Api api = cluster.api();
      Http http = Http.at(cluster.node("n1").url());
      String name = fleet.device(0).name();
      api.add(fleet);
      assertThat(http.metrics())
          .containsEntry("lockstep_configuration_limit_bytes", (double) limit);
      assertThat(lines).noneMatch(line -> line.startsWith("The fleet's configuration"));

      api.set(name, vlans(1, 260));
      assertThat(http.metrics().get("lockstep_configuration_bytes"))
          .isBetween(0.75 * limit, 1.0 * limit);
      assertThat(Api.refusal(() -> api.set(name, vlans(261, 400))).toString())
          .contains("RESOURCE_EXHAUSTED", "over the 64 KiB of heap that node n1 allows");
      api.set(name, "delete /vlans");

      assertThat(http.metrics().get("lockstep_configuration_bytes")).isLessThan(0.25 * limit);
      assertThat(lines).filteredOn(line -> line.startsWith("The fleet's configuration")).hasSize(1);
    }
  }

  private static String[] vlans(int first, int last) {
    return IntStream.rangeClosed(first, last)
        .mapToObj("/vlans/vlan[id=%d]={}"::formatted)
        .toArray(String[]::new);
  }

  @Test
  void followsAFailoverAndTheLossOfTheMajority() throws IOException {
    try (LocalCluster cluster =
            LocalCluster.start(folder, 3, options -> options.metricsPerTarget(true));
        Fleet fleet = Fleet.start(6)) {
      cluster.api().add(fleet);
      Http http = Http.at(cluster.node("n1").url());
      eventually(() -> assertThat(http.metrics()).containsEntry("lockstep_mastered_targets", 2.0));
      double moves = http.metrics().get("lockstep_mastership_changes_total");

      cluster.kill("n3");
      eventually(
          () -> {
            Map<String, Double> metrics = http.metrics();
            assertThat(metrics)
                .containsEntry("lockstep_nodes{state=\"down\"}", 1.0)
                .containsEntry("lockstep_mastered_targets", 3.0);
            assertThat(metrics.get("lockstep_mastership_changes_total"))
                .isGreaterThanOrEqualTo(moves + 2);
            assertThat(metrics.keySet())
                .filteredOn(series -> series.startsWith("lockstep_target_synchronized{target="))
                .hasSize(3);
          });
      assertThat(lines)
          .contains("Node n3 is down")
          .anyMatch(line -> line.startsWith("Now mastered by n1: "));

      cluster.kill("n2");
      eventually(() -> assertThat(http.get("/readyz").statusCode()).isEqualTo(503));
      assertThat(http.body("/healthz")).isEqualTo("ok\n");
      assertThat(http.metrics())
          .containsEntry("lockstep_ready", 0.0)
          .containsEntry("lockstep_replication_lag_entries", Double.NaN);
      assertThat(lines).anyMatch(line -> line.startsWith("Node n1 reaches no leader"));
    }
  }
}
