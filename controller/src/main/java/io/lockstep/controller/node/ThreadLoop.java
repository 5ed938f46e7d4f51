package io.lockstep.controller.node;

import io.lockstep.controller.cluster.EventLoop;
import java.time.Duration;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** An event loop on its own thread. A task that throws has broken an invariant, and is reported. */
final class ThreadLoop implements EventLoop, AutoCloseable {
  private final ScheduledThreadPoolExecutor executor;
  private final Consumer<Throwable> onFailure;

  ThreadLoop(String name, Consumer<Throwable> onFailure) {
    this.executor =
        new ScheduledThreadPoolExecutor(
            1, NodeThreads.named(name), new ThreadPoolExecutor.DiscardPolicy());
    this.onFailure = onFailure;
  }

  @Override
  public void execute(Runnable task) {
    after(Duration.ZERO, task);
  }

  @Override
  public void after(Duration delay, Runnable task) {
    executor.schedule(
        () -> {
          try {
            task.run();
          } catch (RuntimeException | Error e) {
            onFailure.accept(e);
          }
        },
        delay.toNanos(),
        TimeUnit.NANOSECONDS);
  }

  @Override
  public long nanos() {
    return System.nanoTime();
  }

  @Override
  public long millis() {
    return System.currentTimeMillis();
  }

  @Override
  public void close() {
    executor.shutdownNow();
  }
}
