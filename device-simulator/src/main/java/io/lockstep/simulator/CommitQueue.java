package io.lockstep.simulator;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Supplier;

/** Runs a device's Sets one at a time, each after its simulated commit time. Thread-safe. */
final class CommitQueue {
  private record Commit(Supplier<Duration> time, Runnable finish) {}

  private final DelayedCalls delays;

  /**
   * The first commit is in progress. Guarded by {@link #delays}, whose lock is held while a commit
   * finishes.
   */
  private final Queue<Commit> commits = new ArrayDeque<>(2);

  CommitQueue(DelayedCalls delays) {
    this.delays = delays;
  }

  /**
   * Returns false if too many commits are waiting already.
   *
   * @param time called when the commit begins
   */
  boolean add(Supplier<Duration> time, Runnable finish) {
    synchronized (delays) {
      if (commits.size() == DelayedCalls.MAX_WAITING) {
        return false;
      }
      commits.add(new Commit(time, finish));
      if (commits.size() == 1) {
        begin();
      }
      return true;
    }
  }

  /** How many Sets wait behind the one that is under way. */
  int waiting() {
    synchronized (delays) {
      return Math.max(0, commits.size() - 1);
    }
  }

  private void begin() {
    while (!commits.isEmpty()) {
      Duration time = commits.element().time().get();
      if (!time.isZero() && delays.add(time, this::finishFirst)) {
        return;
      }
      commits.remove().finish().run();
    }
  }

  private void finishFirst() {
    commits.remove().finish().run();
    begin();
  }
}
