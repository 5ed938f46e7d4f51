package io.lockstep.controller.cluster;

import java.time.Duration;
import java.util.concurrent.Executor;

/** One thread's queue of tasks, and the time as it sees it. */
public interface EventLoop extends Executor {
  void after(Duration delay, Runnable task);

  /** A clock that never jumps, and that runs on while the process is paused. */
  long nanos();

  /** The time of day, in milliseconds since 1970. */
  long millis();

  /** Runs a task now, and again each time that this long has passed since its last run. */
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
