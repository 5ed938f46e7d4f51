package io.lockstep.controller.proof.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.controller.proof.TraceFormat;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * The simulation with rollouts among the requests. It takes the options of {@link SimulationTest}.
 */
class RolloutSimulationTest {
  private static final long FIRST_SEED = Long.getLong("simulation.seed", 1);
  private static final int DEFAULT_RUNS = 30;
  private static final int RUNS = Integer.getInteger("simulation.runs", DEFAULT_RUNS);

  @Test
  void everyPromiseHoldsForOneSeed() {
    assertThat(run(1).keySet()).anyMatch(outcome -> outcome.startsWith("rollout "));
  }

  @Test
  @Timeout(value = 1, unit = TimeUnit.DAYS)
  @Tag("long")
  void everyRolloutEndsOnAllItsTargetsOrOnNoneThroughEveryFault() {
    Map<String, Long> counts = run(RUNS);
    System.out.printf("Rollouts: %d seeds from %d: %s%n", RUNS, FIRST_SEED, counts);
    if (RUNS >= DEFAULT_RUNS) {
      assertThat(counts.keySet())
          .containsAll(Arrays.stream(Fault.values()).map(TraceFormat::of).toList())
          .contains(
              "rollout done",
              "rollout undone: check failed",
              "rollout undone: wave aborted",
              "rollout undone: aborted by user",
              "rollout paused: no data",
              "rollout paused: paused by user",
              "aborted: conflict");
    }
  }

  private static Map<String, Long> run(int runs) {
    Map<String, Long> counts = new TreeMap<>();
    for (long seed = FIRST_SEED; seed < FIRST_SEED + runs; seed++) {
      SimulationTest.run(
              seed, RUNS == 1, scheduler -> new Simulation(scheduler, false).withRollouts())
          .counts()
          .forEach((what, count) -> counts.merge(what, count, Long::sum));
    }
    return counts;
  }
}
