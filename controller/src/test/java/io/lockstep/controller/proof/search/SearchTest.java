package io.lockstep.controller.proof.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.controller.core.state.State;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Searches small worlds around the production {@code Decider} and {@code Work}.
 *
 * <p>{@code -Dsearch.states=N} lets the world of two nodes and two targets be searched further.
 */
@Timeout(value = 1, unit = TimeUnit.DAYS)
class SearchTest {
  private static final int TWO_TARGET_STATES = Integer.getInteger("search.states", 500_000);
  private static final int SHORT_SEARCH_STATES = 15_000;

  @Test
  void theFirstStatesOfEachWorldKeepThePromises() {
    for (Scope scope :
        List.of(
            Scope.oneTarget(),
            Scope.twoTargets(),
            Scope.merging(),
            Scope.withConsole(State.FORMAT))) {
      assertThat(new Search(scope).run(SHORT_SEARCH_STATES).states())
          .isGreaterThanOrEqualTo(SHORT_SEARCH_STATES);
    }
  }

  @Test
  @Tag("long")
  void oneNodeAndOneTargetKeepThePromisesInEveryState() {
    Search.Summary summary = new Search(Scope.oneTarget()).run(Integer.MAX_VALUE);

    System.out.println("One node, one target: " + summary);
    assertThat(summary.complete()).isTrue();
    assertThat(summary.coreStates()).isGreaterThan(1_000);
  }

  @Test
  @Tag("long")
  void mergedSetsKeepThemInEveryState() {
    Search.Summary summary = new Search(Scope.merging()).run(Integer.MAX_VALUE);
    System.out.println("One target with merged Sets: " + summary);
    assertThat(summary.complete()).isTrue();
  }

  @Test
  @Tag("long")
  void twoNodesAndTwoTargetsKeepThemAsFarAsTheSearchGoes() {
    Search.Summary summary = new Search(Scope.twoTargets()).run(TWO_TARGET_STATES);

    System.out.println("Two nodes, two targets: " + summary);
    assertThat(summary.depth()).isGreaterThanOrEqualTo(Scope.twoTargets().transactions());
  }

  @Test
  @Tag("long")
  void aValueThatOthersPutThereSurvivesInEveryState() {
    Search.Summary summary = new Search(Scope.withConsole(State.FORMAT)).run(Integer.MAX_VALUE);
    System.out.println("One target with a console: " + summary);
    assertThat(summary.complete()).isTrue();
  }

  @Test
  void itIsLostWhereNothingIsReadBeforeItIsOverwritten() {
    assertThatThrownBy(() -> new Search(Scope.withConsole(1)).run(Integer.MAX_VALUE))
        .hasMessageStartingWith("NO_HARM is broken");
  }
}
