package io.lockstep.controller.northbound.call;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** Runs an asynchronous task for each of many targets, with limited concurrency. */
public final class LimitedParallel<A, B> {
  /** Each running task holds a whole configuration in memory. */
  static final int DEVICES_AT_ONCE = 32;

  private final List<A> items;
  private final Function<A, CompletableFuture<B>> work;
  private final Executor executor;
  private final List<CompletableFuture<B>> results;
  private final AtomicInteger next = new AtomicInteger();

  private LimitedParallel(
      List<A> items, Function<A, CompletableFuture<B>> work, Executor executor) {
    this.items = items;
    this.work = work;
    this.executor = executor;
    this.results = items.stream().map(item -> new CompletableFuture<B>()).toList();
  }

  /** The results, in the order of the items. */
  public static <A, B> CompletableFuture<List<B>> map(
      List<A> items, Function<A, CompletableFuture<B>> work, Executor executor) {
    LimitedParallel<A, B> run = new LimitedParallel<>(items, work, executor);
    for (int lane = 0; lane < DEVICES_AT_ONCE; lane++) {
      run.startNext();
    }
    return CompletableFuture.allOf(run.results.toArray(new CompletableFuture<?>[0]))
        .thenApply(done -> run.results.stream().map(CompletableFuture::join).toList());
  }

  private void startNext() {
    int place = next.getAndIncrement();
    if (place < items.size()) {
      CompletableFuture.completedFuture(items.get(place))
          .thenComposeAsync(work, executor)
          .whenComplete(
              (value, failure) -> {
                if (failure == null) {
                  results.get(place).complete(value);
                } else {
                  results.get(place).completeExceptionally(failure);
                }
                startNext();
              });
    }
  }
}
