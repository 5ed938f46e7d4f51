package io.lockstep.cli.bench;

import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.model.Durations;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Runs a fixed number of calls, with a fixed number in flight, and records the latency of each. */
final class LoadGenerator {
  /** Longer than any call should take, so that only a fault exceeds it. */
  private static final Duration STALL_TIMEOUT = Duration.ofMinutes(2);

  /** Starts one call. Each lane has one call in flight at a time. */
  interface CallStarter {
    CompletableFuture<?> start(int lane, int number);
  }

  private final CallStarter work;
  private final long[] latencies;
  private final long[] endedAt;
  private final AtomicInteger started = new AtomicInteger();
  private final AtomicInteger ended = new AtomicInteger();
  private final AtomicInteger noted = new AtomicInteger();
  private final CompletableFuture<Void> done = new CompletableFuture<>();
  private final long startedAt = System.nanoTime();

  private LoadGenerator(int count, CallStarter work) {
    this.work = work;
    this.latencies = new long[count];
    this.endedAt = new long[count];
  }

  static LoadGenerator run(int count, int lanes, CallStarter work) throws InterruptedException {
    LoadGenerator load = new LoadGenerator(count, work);
    for (int lane = 0; lane < lanes; lane++) {
      load.next(lane);
    }
    for (int seen = -1; seen != load.ended.get(); ) {
      seen = load.ended.get();
      try {
        load.done.get(STALL_TIMEOUT.toSeconds(), TimeUnit.SECONDS);
        return load;
      } catch (ExecutionException e) {
        throw new CommandFailure("a call of the benchmark failed: " + e.getMessage());
      } catch (TimeoutException stillGoing) {
        // It is stuck only if no call has ended in all that time.
      }
    }
    throw new CommandFailure(
        "no call of the benchmark was answered in " + Durations.format(STALL_TIMEOUT));
  }

  Duration time() {
    return time(0, latencies.length);
  }

  /** The time from when {@code from} calls had ended until {@code to} calls had ended. */
  Duration time(int from, int to) {
    return Duration.ofNanos(endedAt[to - 1] - (from == 0 ? startedAt : endedAt[from - 1]));
  }

  double perSecond() {
    return latencies.length * 1e9 / time().toNanos();
  }

  Duration percentile(int percent) {
    return percentile(percent, place -> true);
  }

  /** A percentile of some of the calls, selected by their position in the order of completion. */
  Duration percentile(int percent, IntPredicate places) {
    long[] sorted =
        IntStream.range(0, latencies.length)
            .filter(places)
            .mapToLong(at -> latencies[at])
            .sorted()
            .toArray();
    return Duration.ofNanos(sorted[(sorted.length - 1) * percent / 100]);
  }

  private void next(int lane) {
    int number;
    while (!done.isDone() && (number = started.getAndIncrement()) < latencies.length) {
      long start = System.nanoTime();
      CompletableFuture<?> call = work.start(lane, number);
      if (!call.isDone()) {
        call.whenComplete(
            (answer, failure) -> {
              note(start, call);
              next(lane);
            });
        return;
      }
      note(start, call);
    }
  }

  private void note(long start, CompletableFuture<?> call) {
    call.exceptionally(
        failure -> {
          done.completeExceptionally(failure);
          return null;
        });
    int place = ended.getAndIncrement();
    endedAt[place] = System.nanoTime();
    latencies[place] = endedAt[place] - start;
    if (noted.incrementAndGet() == latencies.length) {
      done.complete(null);
    }
  }
}
