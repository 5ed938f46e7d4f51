package io.lockstep.controller.proof.simulation;

import io.lockstep.controller.cluster.EventLoop;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/** One run of a node's process: its threads and its clocks. It can be paused, and it can die. */
final class Host {
  private static final long START_OF_TIME = Instant.parse("2030-01-01T00:00:00Z").toEpochMilli();

  private final Scheduler scheduler;
  private final long nanosOffset;
  private final int percentSpeed;
  private long millisOffset;
  private final List<Runnable> held = new ArrayList<>();
  private boolean alive = true;
  private boolean paused;

  Host(Scheduler scheduler) {
    this.scheduler = scheduler;
    // System.nanoTime() may start anywhere, even just before it wraps.
    this.nanosOffset = scheduler.oneIn(4) ? Long.MAX_VALUE - Duration.ofSeconds(5).toNanos() : 0;
    this.percentSpeed = 100 + scheduler.below(4) - scheduler.below(4);
    this.millisOffset = START_OF_TIME + scheduler.below(2000);
  }

  /** Moves the wall clock, which the next run of the node finds correct again. */
  void jumpClock(Duration step) {
    millisOffset += step.toMillis();
  }

  long timeOfDay() {
    return millisOffset + scheduler.nanos() / 1_000_000;
  }

  boolean isAlive() {
    return alive;
  }

  boolean isRunning() {
    return alive && !paused;
  }

  void die() {
    alive = false;
  }

  void pause(Duration span) {
    if (!paused) {
      paused = true;
      scheduler.after(
          span,
          () -> {
            paused = false;
            held.forEach(Runnable::run);
            held.clear();
          });
    }
  }

  /** A thread, which keeps its own tasks in order but races with the others. */
  EventLoop loop() {
    return new EventLoop() {
      private final Queue<Runnable> tasks = new ArrayDeque<>();

      @Override
      public void execute(Runnable task) {
        tasks.add(task);
        schedule();
      }

      private void schedule() {
        scheduler.after(scheduler.millis(0, 1), this::runNext);
      }

      private void runNext() {
        if (paused) {
          held.add(this::schedule);
        } else if (alive) {
          tasks.remove().run();
        }
      }

      @Override
      public void after(Duration delay, Runnable task) {
        scheduler.after(delay, () -> execute(task));
      }

      @Override
      public long nanos() {
        return nanosOffset + scheduler.nanos() / 100 * percentSpeed;
      }

      @Override
      public long millis() {
        return timeOfDay();
      }
    };
  }
}
