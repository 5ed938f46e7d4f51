package io.lockstep.controller.share;

import io.lockstep.model.RequestWork;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executor;

/**
 * Divides a pool's threads among users: a free thread goes to the waiting user who occupies the
 * fewest. So one user's backlog delays another user's task by at most one running task, and each
 * task has a {@linkplain RequestWork budget of work}. Thread-safe.
 */
public final class FairExecutor {
  /** The user of the node's own work, and of every call if authentication is off. */
  public static final String NODE = "";

  private static final ThreadLocal<String> CURRENT_USER = ThreadLocal.withInitial(() -> NODE);

  private record Task(String user, Runnable work) {}

  private final Executor pool;
  private final FairQueue<Task> waiting = new FairQueue<>();
  private final Map<String, Integer> running = new HashMap<>();

  /**
   * @param pool must accept every task until it is shut down
   */
  public FairExecutor(Executor pool) {
    this.pool = pool;
  }

  public Executor of(String user) {
    return work -> {
      synchronized (this) {
        waiting.add(user, new Task(user, work));
      }
      pool.execute(this::runNext);
    };
  }

  /** For the later steps of the task that this thread is running. */
  public Executor ofCurrentUser() {
    return of(CURRENT_USER.get());
  }

  private void runNext() {
    Task task;
    synchronized (this) {
      task = waiting.remove(user -> running.getOrDefault(user, 0));
      running.merge(task.user, 1, Integer::sum);
    }
    CURRENT_USER.set(task.user);
    RequestWork budget = RequestWork.open();
    try (budget) {
      task.work.run();
    } finally {
      CURRENT_USER.set(NODE);
      synchronized (this) {
        running.computeIfPresent(task.user, (user, count) -> count == 1 ? null : count - 1);
      }
    }
  }
}
