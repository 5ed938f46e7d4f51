package io.lockstep.model;

/**
 * Limits a computation by steps instead of time, so that a busy node refuses no more than an idle
 * one. Not thread-safe.
 */
public final class Budget {
  /** Thrown when a computation exceeds one of the {@link Limits}. The message names the limit. */
  public static final class Spent extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final String reason;

    public Spent(long limit, String what) {
      super(Limits.over(limit, what), null, false, false);
      reason = Limits.over(limit, what);
    }

    public String reason() {
      return reason;
    }
  }

  private final long limit;
  private final String what;
  private long spent;

  public Budget(long limit, String what) {
    this.limit = limit;
    this.what = what;
  }

  public void spend(long steps) {
    spent += steps;
    if (spent > limit) {
      throw new Spent(limit, what);
    }
  }

  public long spent() {
    return spent;
  }
}
