package io.lockstep.controller.northbound.write;

import io.lockstep.controller.cluster.Replica;
import io.lockstep.controller.core.state.State;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** Lets callers wait for transactions to end. Thread-safe. */
public final class CompletionWaiter {
  private final Replica replica;
  private final Executor executor;
  private final Map<Long, List<CompletableFuture<State>>> awaited = new HashMap<>();
  private State seen = State.EMPTY;

  public CompletionWaiter(Replica replica, Executor executor) {
    this.replica = replica;
    this.executor = executor;
    replica.onChange(this::changed);
    changed();
  }

  /**
   * Completes with the first state in which a transaction has ended, or with the current state on a
   * timeout. This node must already have replayed the transaction's start.
   */
  CompletableFuture<State> await(long index, Duration most) {
    CompletableFuture<State> end = new CompletableFuture<>();
    synchronized (this) {
      State now = replica.state();
      if (!now.open().contains(index)) {
        return CompletableFuture.completedFuture(now);
      }
      awaited.computeIfAbsent(index, unused -> new ArrayList<>(1)).add(end);
    }
    return end.orTimeout(most.toNanos(), TimeUnit.NANOSECONDS)
        .exceptionallyAsync(timeout -> giveUp(index), executor);
  }

  private synchronized State giveUp(long index) {
    awaited.computeIfPresent(
        index,
        (unused, ends) -> ends.removeIf(CompletableFuture::isDone) && ends.isEmpty() ? null : ends);
    return replica.state();
  }

  private synchronized void changed() {
    State before = seen;
    State now = replica.state();
    seen = now;
    if (awaited.isEmpty()) {
      return;
    }
    List<CompletableFuture<State>> due = new ArrayList<>();
    before
        .open()
        .changesTo(
            now.open(),
            (index, was, is) -> {
              if (is == null) {
                due.addAll(Objects.requireNonNullElse(awaited.remove(index), List.of()));
              }
            });
    if (!due.isEmpty()) {
      executor.execute(() -> due.forEach(end -> end.complete(now)));
    }
  }
}
