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

/** Makes a node's threads, which end with its resources. Their names are for dumps and profiles. */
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

  /** A thread for each task, which ends when it has none. The caller bounds the tasks. */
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
