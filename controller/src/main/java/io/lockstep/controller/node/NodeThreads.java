package io.lockstep.controller.node;

import io.lockstep.controller.cluster.EventLoop;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/**
 * Creates a node's threads, which stop when its resources close. They are named for thread dumps
 * and profiles.
 */
record NodeThreads(Resources resources, Consumer<Throwable> onFailure) {
  static ThreadFactory named(String name) {
    AtomicInteger count = new AtomicInteger();
    return task -> {
      Thread thread = new Thread(task, "lockstep-" + name + "-" + count.incrementAndGet());
      thread.setDaemon(true);
      return thread;
    };
  }

  EventLoop loop(String name) {
    return resources.add(new ThreadLoop(name, onFailure));
  }

  WorkerPool workers() {
    return resources.add(new WorkerPool());
  }

  /** Runs each task on its own thread, and lets idle threads end. The caller limits the tasks. */
  Executor onDemand(String name) {
    var pool =
        new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            1,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            named(name),
            new ThreadPoolExecutor.DiscardPolicy());
    resources.onClose(pool::shutdownNow);
    return pool;
  }

  ScheduledThreadPoolExecutor pool(String name, int threads) {
    var pool =
        new ScheduledThreadPoolExecutor(
            threads, named(name), new ThreadPoolExecutor.DiscardPolicy());
    pool.setRemoveOnCancelPolicy(true);
    resources.onClose(pool::shutdownNow);
    return pool;
  }
}
