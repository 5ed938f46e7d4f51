package io.lockstep.model;

import org.jspecify.annotations.Nullable;

/**
 * One budget for all the work of a request that can grow faster than its data: matching patterns,
 * evaluating XPath, and searching with wildcards and globs. A budget for each path, value or target
 * would not do, since a request can name thousands. A step takes about ten nanoseconds.
 *
 * <p>A server opens the budget on the thread that runs a request. Where none is open, as in the
 * command line, each computation has a budget of its own.
 */
public final class RequestWork implements AutoCloseable {
  private static final String WHAT =
      "steps of matching patterns, XPath and wildcards in one request";
  private static final ThreadLocal<@Nullable Budget> CURRENT = new ThreadLocal<>();

  private final @Nullable Budget outer = CURRENT.get();

  private RequestWork(long steps) {
    CURRENT.set(new Budget(steps, WHAT));
  }

  public static RequestWork open() {
    return open(0);
  }

  /**
   * @param extraSteps for a request whose honest work grows with its size
   */
  public static RequestWork open(long extraSteps) {
    return new RequestWork(Limits.WORK_STEPS + extraSteps);
  }

  public static boolean isOpen() {
    return CURRENT.get() != null;
  }

  public static Budget newBudget() {
    return new Budget(Limits.WORK_STEPS, WHAT);
  }

  /** The budget of this thread's request, or else a new one. It must not outlive the call. */
  public static Budget budget() {
    Budget current = CURRENT.get();
    return current == null ? newBudget() : current;
  }

  /** The budget of this thread's request, or else the given one. */
  public static Budget budgetOr(Budget own) {
    Budget current = CURRENT.get();
    return current == null ? own : current;
  }

  /** Charges this thread's request, if there is one. */
  public static void spend(long steps) {
    Budget current = CURRENT.get();
    if (current != null) {
      current.spend(steps);
    }
  }

  @Override
  public void close() {
    CURRENT.set(outer);
  }
}
