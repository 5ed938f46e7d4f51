package io.lockstep.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * The clients' requests and answers, with the checks that follow from them for the cluster and the
 * devices. Each write puts its own name into one register on each of its targets, so a value
 * identifies its writer. All times come from one clock.
 */
record History(List<Write> writes, List<Read> reads) {
  /**
   * @param slot an entry that it also writes, or deletes, and that few later writes touch
   */
  record Write(
      int number,
      List<String> targets,
      int slot,
      boolean deletes,
      long start,
      long end,
      long index) {
    String mark() {
      return markOf(number);
    }
  }

  /**
   * @param mark empty if the register had no value
   */
  record Read(String target, String mark, long start, long end) {}

  /** An operation's place in the only order that can explain the history: that of the indexes. */
  private record Placed(long place, long start, long end, Record operation) {}

  static String markOf(int number) {
    return "write-" + number + ".";
  }

  /**
   * @param kept the comment of each transaction that the cluster has for these clients, by index
   */
  void checkOnce(Map<Long, String> kept) {
    Map<Long, String> left = new TreeMap<>(kept);
    for (Write write : writes) {
      assertThat(left.remove(write.index)).as("what became of %s", write).isEqualTo(write.mark());
    }
    assertThat(left).as("transactions that no client was told of").isEmpty();
  }

  void checkLinearizable() {
    checkRealTime(writes.stream().map(History::place).toList());
    Map<String, List<Placed>> byTarget = new TreeMap<>();
    for (Write write : writes) {
      write.targets.forEach(
          target ->
              byTarget.computeIfAbsent(target, unused -> new ArrayList<>()).add(place(write)));
    }
    Map<String, Write> byMark = byMark();
    for (Read read : reads) {
      Write source = byMark.get(read.mark);
      assertThat(read.mark.isEmpty() || (source != null && source.targets.contains(read.target)))
          .as("%s has a value that was written there", read)
          .isTrue();
      byTarget
          .computeIfAbsent(read.target, unused -> new ArrayList<>())
          .add(new Placed(source == null ? 0 : 2 * source.index + 1, read.start, read.end, read));
    }
    byTarget.values().forEach(History::checkRealTime);
  }

  /**
   * The device took each of its writes, and first took them in the order of their indexes. It may
   * take one again only in a new term or straight away, as when an answer is lost.
   *
   * @return how many Sets it took from an older term after a newer one
   */
  int checkRecord(String target, boolean arbitrates, List<DeviceRecorder.Taken> record) {
    Map<String, Write> byMark = byMark();
    Set<String> firsts = new LinkedHashSet<>();
    Map<Long, Long> latestInTerm = new HashMap<>();
    DeviceRecorder.Taken newest = null;
    int late = 0;
    for (DeviceRecorder.Taken set : record) {
      assertThat(set.term()).as("the term of %s on %s", set, target).isPositive();
      assertThat(set.epoch()).isEqualTo(record.get(0).epoch());
      if (newest == null || set.term() >= newest.term()) {
        newest = set;
      } else {
        late++;
        assertThat(arbitrates && set.boot() == newest.boot())
            .as("%s took %s after %s", target, set, newest)
            .isFalse();
      }
      if (!set.mark().isEmpty()) {
        firsts.add(set.mark());
        assertThat(byMark.containsKey(set.mark()))
            .as("%s on %s is a client's", set, target)
            .isTrue();
        long index = byMark.get(set.mark()).index;
        assertThat(latestInTerm.merge(set.term(), index, Math::max))
            .as("the latest write in the term of %s on %s", set, target)
            .isEqualTo(index);
      }
    }
    assertThat(List.copyOf(firsts))
        .as("the writes that %s took", target)
        .isEqualTo(writesTo(target).stream().map(Write::mark).toList());
    return late;
  }

  /** The writes to a target, in the order of their indexes. */
  List<Write> writesTo(String target) {
    return writes.stream()
        .filter(write -> write.targets.contains(target))
        .sorted(Comparator.comparingLong(Write::index))
        .toList();
  }

  private Map<String, Write> byMark() {
    return writes.stream().collect(Collectors.toMap(Write::mark, write -> write));
  }

  private static Placed place(Write write) {
    return new Placed(2 * write.index, write.start, write.end, write);
  }

  /** Requires that no operation is ordered before one that had ended when it began. */
  private static void checkRealTime(List<Placed> operations) {
    Deque<Placed> byEnd =
        new ArrayDeque<>(
            operations.stream().sorted(Comparator.comparingLong(Placed::end)).toList());
    Placed latest = null;
    for (Placed next :
        operations.stream().sorted(Comparator.comparingLong(Placed::start)).toList()) {
      while (!byEnd.isEmpty() && byEnd.element().end < next.start) {
        Placed ended = byEnd.remove();
        latest = latest == null || ended.place > latest.place ? ended : latest;
      }
      if (latest != null && next.place < latest.place) {
        throw new AssertionError(
            next.operation
                + " began after the end of "
                + latest.operation
                + ", and yet comes before it");
      }
    }
  }
}
