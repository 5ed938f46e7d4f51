package io.lockstep.controller.node;

import io.lockstep.controller.cluster.Loop;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Makes a node's threads, which end with its resources. Their names are for dumps and profiles. */
record Threads(Resources resources, Consumer<Throwable> onFailure) {
  static ThreadFactory named(String name) {
    AtomicInteger count = new AtomicInteger();
    return task -> {
      Thread thread = new Thread(task, "lockstep-" + name + "-" + count.incrementAndGet());
      thread.setDaemon(true);
      return thread;
    };
  }

  Loop loop(String name) {
    return resources.add(new ThreadLoop(name, onFailure));
  }

  /** The gate bounds what waits here. */
  Executor workers() {
    int threads = Math.max(4, Runtime.getRuntime().availableProcessors());
    var pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            named("worker"),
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
