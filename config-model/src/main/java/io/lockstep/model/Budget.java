package io.lockstep.model;

/**
 * Bounds a computation by its steps and not by time, so that every node comes to the same verdict.
 * It belongs to the thread that computes.
 */
public final class Budget {
  /** Unwinds a computation that met one of the {@link Limits}, which the message names. */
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

  public static Budget forPatterns() {
    return new Budget(Limits.PATTERN_STEPS, "steps of matching patterns");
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
