package io.lockstep.cli.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.lockstep.cli.Shell;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** That the benchmark runs and counts right. How fast anything is, is no matter for a test. */
class BenchTest {
  @Test
  @Tag("long")
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  void printsEachFigureBesideItsBaseline() {
    JsonNode figures = new Shell().json("bench --only single --shrink 100");

    assertThat(figures)
        .extracting(figure -> figure.get("work").asText())
        .containsExactly(
            "Transactions a second, one node",
            "One at a time, median, one node",
            "One at a time, p99, one node",
            "A new list entry, with its read, median",
            "The last 100 of 2,000 transactions",
            "False failovers, one node");
    assertThat(figures.get(0).get("baseline").asText()).matches("direct [0-9,.]+");
    assertThat(figures.get(0).get("score").asDouble()).isPositive();
  }

  @Test
  @Tag("long")
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  void oneChangedVariableIsCountedAsOneSet() {
    JsonNode figures = new Shell().json("bench --only intents --shrink 100");

    assertThat(figures.at("/0/work").asText()).endsWith("10 targets of 100 leaves");
    assertThat(figures.at("/2/measured").asText()).isEqualTo("1 Set");
  }

  @Test
  @Tag("long")
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  void timesTheUndoOfARollout() {
    JsonNode figure = new Shell().json("bench --only rollout --shrink 100").get(0);

    assertThat(figure.get("work").asText()).isEqualTo("A failed check to its undo on 10 devices");
    assertThat(figure.get("score").asDouble()).isPositive();
  }

  @Test
  @Tag("long")
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  void measuresSlowDevicesAndBystanders() {
    assertThat(new Shell().json("bench --only slow,bystander --shrink 50"))
        .extracting(figure -> figure.get("work").asText())
        .containsExactly(
            "Changes a second to different leaves of slow devices",
            "The same to one leaf of each, with merge=all",
            "Longest small change while a target with 18 queued is removed",
            "Small changes beside replaces of 1,800 leaves, p99");
  }

  @Test
  void aLoadMakesEachCallOnce() throws InterruptedException {
    Set<Integer> numbers = ConcurrentHashMap.newKeySet();

    LoadGenerator.run(
        500,
        7,
        (lane, number) ->
            CompletableFuture.runAsync(() -> assertThat(numbers.add(number)).isTrue()));

    assertThat(numbers).hasSize(500);
  }

  @Test
  void aCallThatFailsEndsTheBenchmark() {
    LoadGenerator.CallStarter work =
        (lane, number) ->
            number == 9
                ? CompletableFuture.failedFuture(new IOException("refused"))
                : CompletableFuture.allOf();

    assertThatThrownBy(() -> LoadGenerator.run(10, 2, work)).hasMessageContaining("refused");
  }
}
