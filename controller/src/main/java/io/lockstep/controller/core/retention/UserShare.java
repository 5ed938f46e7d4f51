package io.lockstep.controller.core.retention;

import java.util.function.LongSupplier;

/**
 * The rule by which users share a limit. Any user may use all of the limit. A quarter as much again
 * is reserved for users who hold little: each can grow only while holding no more than is left of
 * the reserve. So a lone user meets exactly the limit, and cannot shut out a later one.
 */
public final class UserShare {
  private UserShare() {}

  /**
   * Whether a user may take an amount.
   *
   * @param total what all users hold
   * @param held what this user holds; asked only once the limit is reached
   */
  public static boolean admits(long limit, long total, long amount, LongSupplier held) {
    if (amount <= limit - total) {
      return true;
    }
    long left = reserve(limit) - Math.max(0, total - limit);
    return amount <= left && held.getAsLong() + amount <= left;
  }

  /** The size of a limit's reserve, which is also the most that a user is sure to get. */
  public static long reserve(long limit) {
    return (limit + 3) / 4;
  }
}
