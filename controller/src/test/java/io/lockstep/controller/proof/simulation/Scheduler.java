package io.lockstep.controller.proof.simulation;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;

/** Runs a simulation's tasks on one thread, and is its only clock and source of randomness. */
final class Scheduler {
  private record Item(long time, long order, Runnable task) {}

  private final Queue<Item> items =
      new PriorityQueue<>(Comparator.comparingLong(Item::time).thenComparingLong(Item::order));
  private final Random random;
  private final boolean jitters;
  private final Map<Fault, Double> odds = new EnumMap<>(Fault.class);
  private final Map<String, Long> counts = new TreeMap<>();
  private final List<String> trace = new ArrayList<>();
  private long now;
  private long added;
  private Throwable failure;

  /**
   * @param jitters if not, every span takes its least and every choice falls on the first
   */
  Scheduler(long seed, boolean jitters) {
    // Neighbouring seeds of a Random start with nearly the same numbers.
    this.random = new Random(new SplittableRandom(seed).nextLong());
    this.jitters = jitters;
  }

  long nanos() {
    return now;
  }

  void after(Duration delay, Runnable task) {
    at(now + delay.toNanos(), task);
  }

  void at(long time, Runnable task) {
    items.add(new Item(time, added++, task));
  }

  void every(Duration interval, Runnable task) {
    after(
        interval,
        () -> {
          task.run();
          every(interval, task);
        });
  }

  void run(Duration span) {
    long end = now + span.toNanos();
    while (!items.isEmpty() && items.element().time <= end) {
      Item item = items.remove();
      now = item.time;
      item.task.run();
      if (failure != null) {
        throw new AssertionError(failure.getMessage(), failure);
      }
    }
    now = end;
  }

  /** Runs a check inside a future's callback, so that the future cannot swallow its failure. */
  void check(Runnable check) {
    try {
      check.run();
    } catch (AssertionError | RuntimeException broken) {
      failure = failure == null ? broken : failure;
    }
  }

  void setOdds(Fault fault, double chance) {
    odds.put(fault, chance);
  }

  void endFaults() {
    odds.clear();
  }

  boolean strikes(Fault fault) {
    boolean struck = odds.containsKey(fault) && random.nextDouble() < odds.get(fault);
    if (struck) {
      count(fault.name().toLowerCase(Locale.ROOT).replace('_', ' '));
    }
    return struck;
  }

  int below(int bound) {
    return jitters ? random.nextInt(bound) : 0;
  }

  boolean oneIn(int times) {
    return jitters && below(times) == 0;
  }

  <T> T anyOf(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  Duration millis(int least, int most) {
    return Duration.ofMillis(least).plusNanos(1000L * below((most - least) * 1000 + 1));
  }

  void count(String what) {
    counts.merge(what, 1L, Long::sum);
  }

  Map<String, Long> counts() {
    return counts;
  }

  void note(String what) {
    trace.add(now / 1_000_000 + " ms: " + what);
  }

  /** What has happened so far, which is printed when a run fails. */
  List<String> trace() {
    return trace;
  }
}
