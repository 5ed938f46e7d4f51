package io.lockstep.controller.node;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The threads that parse requests and build responses. The call gate bounds their queue. */
final class WorkerPool implements Executor, AutoCloseable {
  private static final int THREADS = Math.max(4, Runtime.getRuntime().availableProcessors());
  private static final int MAX_EXTRA_THREADS = 1024;

  private final ThreadPoolExecutor pool =
      new ThreadPoolExecutor(
          THREADS,
          THREADS + MAX_EXTRA_THREADS,
          0,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          NodeThreads.named("worker"),
          new ThreadPoolExecutor.DiscardPolicy());
  private int waiting;

  @Override
  public void execute(Runnable task) {
    pool.execute(task);
  }

  /** Adds a thread to replace one that is about to block, until {@code awaited} completes. */
  void addThreadUntil(CompletableFuture<?> awaited) {
    resize(1);
    awaited.whenComplete((value, failure) -> resize(-1));
  }

  private synchronized void resize(int change) {
    waiting += change;
    pool.setCorePoolSize(THREADS + Math.min(waiting, MAX_EXTRA_THREADS));
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }
}
