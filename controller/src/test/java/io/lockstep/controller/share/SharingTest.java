package io.lockstep.controller.share;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.Test;

class SharingTest {
  private final Queue<Runnable> pool = new ArrayDeque<>();
  private final FairExecutor threads = new FairExecutor(pool::add);
  private final List<String> ran = new ArrayList<>();

  @Test
  void aLoneUserGetsExactlyTheLimitAndLaterUsersHalfOfWhatIsLeftOfTheReserve() {
    SharedLimit limit = new SharedLimit(64);
    assertThat(limit.take("ann", 65)).isFalse();

    assertThat(List.of(fill(limit, "ann"), fill(limit, "bob"), fill(limit, "cy")))
        .containsExactly(64, 8, 4);

    limit.giveBack("ann", 12);
    assertThat(fill(limit, "ann")).as("while others hold the rest of the limit").isZero();
    limit.giveBack("bob", 8);
    assertThat(fill(limit, "ann")).isEqualTo(8);
  }

  @Test
  void usersTakeTurnsAndKeepTheirOwnOrder() {
    List.of("a1", "a2", "a3", "b1", "b2").forEach(this::submit);
    runAll();
    assertThat(ran).containsExactly("a1", "b1", "a2", "b2", "a3");
  }

  @Test
  void aUserWhoOccupiesAThreadWaitsForThoseWhoDoNot() {
    // The other tasks run while this one is still running, as they would on a second thread.
    threads.of("a").execute(this::runAll);
    List.of("a1", "b1", "b2", "b3").forEach(this::submit);
    runAll();
    assertThat(ran).containsExactly("b1", "b2", "b3", "a1");
  }

  @Test
  void aLaterStepIsChargedToTheUserWhoStartedIt() {
    List<Executor> later = new ArrayList<>();
    threads.of("a").execute(() -> later.add(threads.ofCurrentUser()));
    runAll();

    List.of("a1", "a2").forEach(this::submit);
    later.get(0).execute(() -> ran.add("step"));
    runAll();
    assertThat(ran).containsExactly("a1", "a2", "step");
  }

  /** A task's user is the first letter of its name. */
  private void submit(String name) {
    threads.of(name.substring(0, 1)).execute(() -> ran.add(name));
  }

  private void runAll() {
    while (!pool.isEmpty()) {
      pool.remove().run();
    }
  }

  private static int fill(SharedLimit limit, String user) {
    int taken = 0;
    while (limit.take(user, 1)) {
      taken++;
    }
    return taken;
  }
}
