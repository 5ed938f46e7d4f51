package io.lockstep.controller.proof.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.lockstep.controller.proof.TraceFormat;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Runs the production cluster, masters and core on a fake clock, log, network and devices.
 *
 * <p>{@code -Dsimulation.runs=N} sets how many seeds are run, and {@code -Dsimulation.seed=S} the
 * first. A single run prints its whole trace if it fails.
 */
class SimulationTest {
  private static final long FIRST_SEED = Long.getLong("simulation.seed", 1);
  private static final int DEFAULT_RUNS = 50;
  private static final int RUNS = Integer.getInteger("simulation.runs", DEFAULT_RUNS);
  private static final int SHORT_RUNS = Math.min(RUNS, 5);

  @Test
  void everyPromiseHoldsForAFewSeeds() {
    LongStream.range(FIRST_SEED, FIRST_SEED + SHORT_RUNS).forEach(SimulationTest::run);
    runWithModelChanges(FIRST_SEED);
    runWithIntents(FIRST_SEED);
  }

  @Test
  @Timeout(value = 1, unit = TimeUnit.DAYS)
  @Tag("long")
  void everyPromiseHoldsThroughEveryFault() {
    Map<String, Long> counts = new TreeMap<>();
    for (long seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
      Scheduler scheduler = run(seed);
      scheduler.counts().forEach((what, count) -> counts.merge(what, count, Long::sum));
      counts.merge("simulated second", scheduler.nanos() / 1_000_000_000, Long::sum);
    }
    System.out.printf("Simulation: %d seeds from %d: %s%n", RUNS, FIRST_SEED, counts);
    if (RUNS >= DEFAULT_RUNS) {
      // A run that never met these faults and outcomes would prove nothing about them.
      assertThat(counts.keySet())
          .containsAll(Arrays.stream(Fault.values()).map(TraceFormat::of).toList())
          .contains(
              "applied: change",
              "applied: rollback",
              "applied: restore",
              "applied: import",
              "applied: repair",
              "aborted: invalid",
              "aborted: cancelled",
              "aborted: deadline",
              "aborted: not permitted",
              "no room for configuration",
              "aborted: device refused",
              "aborted: predecessor aborted",
              "aborted: target removed",
              "dispatched ahead: merge disjoint",
              "dispatched ahead: merge all",
              "restore refused",
              "second answer to one key",
              "start from a snapshot",
              "event seen again",
              "consumer told of a gap",
              "device compared",
              "prior values found",
              "connection made again within a term",
              "pruning",
              "trimming");
    }
  }

  @Test
  @Timeout(value = 1, unit = TimeUnit.DAYS)
  @Tag("long")
  void everyPromiseHoldsThroughMigrationsAndUncheckedChanges() {
    long migrations = 0;
    for (long seed = FIRST_SEED; seed < FIRST_SEED + Math.max(1, RUNS / 6); seed++) {
      migrations += runWithModelChanges(seed).counts().getOrDefault("migration", 0L);
    }
    assertThat(migrations).isGreaterThanOrEqualTo(RUNS / 6);
  }

  @Test
  @Timeout(value = 1, unit = TimeUnit.DAYS)
  @Tag("long")
  void everyPromiseHoldsWithIntents() {
    Map<String, Long> counts = new TreeMap<>();
    for (long seed = FIRST_SEED; seed < FIRST_SEED + Math.max(1, RUNS / 3); seed++) {
      runWithIntents(seed).counts().forEach((what, count) -> counts.merge(what, count, Long::sum));
    }
    System.out.printf("Simulation with intents: %s%n", counts);
    if (RUNS >= DEFAULT_RUNS) {
      assertThat(counts.keySet())
          .contains(
              "aborted: conflict",
              "intent in effect",
              "intent overridden",
              "intent released",
              "owned fact compared",
              "returned fact compared");
    }
  }

  @Test
  void aSeedGivesTheSameRunEachTime() {
    assertThat(run(FIRST_SEED).trace()).hasSizeGreaterThan(20).isEqualTo(run(FIRST_SEED).trace());
  }

  @Test
  void noHarmFailsWhereMastersTrustTheirOwnPictureOfADevice() {
    assertThat(
            LongStream.rangeClosed(1, DEFAULT_RUNS)
                .mapToObj(seed -> catchThrowable(() -> run(seed, true)))
                .anyMatch(
                    failure ->
                        failure != null && failure.getMessage().startsWith("NO_HARM is broken")))
        .isTrue();
  }

  static Scheduler run(long seed) {
    return run(seed, false);
  }

  private static Scheduler runWithIntents(long seed) {
    return run(seed, RUNS <= 3, scheduler -> new Simulation(scheduler, false).withIntents());
  }

  private static Scheduler runWithModelChanges(long seed) {
    return run(seed, RUNS == 1, scheduler -> new Simulation(scheduler, false).withModelChanges());
  }

  private static Scheduler run(long seed, boolean trustsItsPicture) {
    return run(
        seed,
        RUNS == 1 && !trustsItsPicture,
        scheduler -> new Simulation(scheduler, trustsItsPicture));
  }

  static Scheduler run(long seed, boolean traced, Function<Scheduler, Simulation> simulation) {
    Scheduler scheduler = new Scheduler(seed, true);
    QuietLogs logs = new QuietLogs(scheduler);
    try (logs) {
      simulation.apply(scheduler).run();
      return scheduler;
    } catch (AssertionError | RuntimeException failure) {
      if (traced) {
        scheduler.trace().forEach(System.out::println);
      }
      throw new AssertionError(
          "%s%nFor the trace: -Dsimulation.seed=%d -Dsimulation.runs=1"
              .formatted(failure.getMessage(), seed),
          failure);
    }
  }
}
