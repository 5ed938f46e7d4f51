package io.lockstep.controller.node;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The threads that parse requests and build responses. The call gate bounds their queue. */
final class WorkerPool implements Executor, AutoCloseable {
  private static final int THREADS = Math.max(4, Runtime.getRuntime().availableProcessors());
  private static final int MAX_STAND_INS = 1024;

  private final ThreadPoolExecutor pool =
      new ThreadPoolExecutor(
          THREADS,
          THREADS + MAX_STAND_INS,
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
  void standIn(CompletableFuture<?> awaited) {
    resize(1);
    awaited.whenComplete((value, failure) -> resize(-1));
  }

  private synchronized void resize(int change) {
    waiting += change;
    pool.setCorePoolSize(THREADS + Math.min(waiting, MAX_STAND_INS));
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }
}
