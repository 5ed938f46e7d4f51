package io.lockstep.controller.cluster;

import java.time.Duration;
import java.util.concurrent.Executor;

/** A single-threaded executor with timers and clocks. */
public interface EventLoop extends Executor {
  void after(Duration delay, Runnable task);

  /** A monotonic clock that keeps running while the process is paused. */
  long nanos();

  /** The time of day, in milliseconds since 1970. */
  long millis();

  /** Runs a task now, and again {@code interval} after each run ends. */
  default void repeat(Duration interval, Runnable task) {
    execute(
        new Runnable() {
          @Override
          public void run() {
            task.run();
            after(interval, this);
          }
        });
  }
}
