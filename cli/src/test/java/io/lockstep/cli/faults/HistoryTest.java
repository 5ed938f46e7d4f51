package io.lockstep.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.cli.faults.DeviceRecorder.Taken;
import io.lockstep.cli.faults.History.Read;
import io.lockstep.cli.faults.History.Write;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The fault test's checks pass a sound history, and fail each kind of unsound one. */
class HistoryTest {
  private static final String FIRST = History.markOf(1);
  private static final String SECOND = History.markOf(2);
  private static final List<Write> WRITES =
      List.of(
          new Write(1, List.of("a"), 0, false, 10, 20, 1),
          new Write(2, List.of("a"), 0, false, 30, 60, 2));

  private final History history = new History(WRITES, List.of());

  @Test
  void aChangeIsKeptOnce() {
    history.checkOnce(Map.of(1L, FIRST, 2L, SECOND));
    assertFails(() -> history.checkOnce(Map.of(1L, FIRST)));
    assertFails(() -> history.checkOnce(Map.of(1L, FIRST, 2L, SECOND, 3L, SECOND)));
  }

  @Test
  void readsAreNeitherStaleNorEarlyAndNeverGoBack() {
    read(new Read("a", "", 5, 15), new Read("a", SECOND, 35, 45), new Read("a", FIRST, 40, 50));
    assertFails(() -> read(new Read("a", "", 21, 22)));
    assertFails(() -> read(new Read("a", FIRST, 61, 62)));
    assertFails(() -> read(new Read("a", SECOND, 21, 22)));
    assertFails(() -> read(new Read("a", SECOND, 35, 40), new Read("a", FIRST, 45, 50)));
    assertFails(() -> read(new Read("b", FIRST, 21, 22)));
  }

  @Test
  void aDeviceTakesEveryWriteInOrderAndOnlyALaxOneTakesALateSet() {
    List<Taken> late = List.of(taken(1, FIRST), taken(2, SECOND), taken(1, FIRST));
    assertThat(history.checkRecord("a", false, late)).isEqualTo(1);
    assertFails(() -> history.checkRecord("a", true, late));
    assertFails(() -> history.checkRecord("a", false, List.of(taken(1, SECOND))));
    assertFails(() -> history.checkRecord("a", false, List.of(taken(1, SECOND), taken(2, FIRST))));
    assertFails(
        () ->
            history.checkRecord(
                "a", false, List.of(taken(1, FIRST), taken(1, SECOND), taken(1, FIRST))));
    assertFails(() -> history.checkRecord("a", false, List.of(taken(0, FIRST), taken(0, SECOND))));
  }

  private static Taken taken(long term, String mark) {
    return new Taken(0, 7, term, mark);
  }

  private static void read(Read... reads) {
    new History(WRITES, List.of(reads)).checkLinearizable();
  }

  private static void assertFails(Runnable check) {
    assertThatThrownBy(check::run).isInstanceOf(AssertionError.class);
  }
}
