package io.lockstep.controller.proof.search;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Searches small worlds around the production {@code Decider} and {@code Work}.
 *
 * <p>{@code -Dsearch.states=N} lets the world of two nodes and two targets be searched further.
 */
class SearchTest {
  private static final int TWO_TARGET_STATES = Integer.getInteger("search.states", 400_000);

  @ParameterizedTest(name = "persistent: {0}")
  @ValueSource(booleans = {false, true})
  void oneNodeAndOneTargetKeepThePromisesInEveryState(boolean persistent) {
    Search.Summary summary = new Search(Scope.oneTarget(persistent)).run(Integer.MAX_VALUE);

    System.out.println("One node, one target, persistent " + persistent + ": " + summary);
    assertThat(summary.complete()).isTrue();
    assertThat(summary.coreStates()).isGreaterThan(1_000);
  }

  @Test
  @Timeout(value = 1, unit = TimeUnit.DAYS)
  void twoNodesAndTwoTargetsKeepThemAsFarAsTheSearchGoes() {
    Search.Summary summary = new Search(Scope.twoTargets()).run(TWO_TARGET_STATES);

    System.out.println("Two nodes, two targets: " + summary);
    assertThat(summary.depth()).isGreaterThanOrEqualTo(Scope.TRANSACTIONS);
  }
}
