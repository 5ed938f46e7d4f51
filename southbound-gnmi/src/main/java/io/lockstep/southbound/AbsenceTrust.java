package io.lockstep.southbound;

/**
 * Whether "nothing there" from a session's device proves that nothing is there. Some devices say so
 * to every read that fails, and some to every path that is not spelled their way. For any thread.
 */
final class AbsenceTrust {
  private volatile boolean earned;
  private volatile boolean disproved;

  /** The device has shown what it holds at a path below the root. */
  void noteShown() {
    earned = true;
  }

  /** The device has said "nothing there" of its whole configuration. */
  void noteAllAbsent() {
    earned = false;
  }

  /** The device has said "nothing there" of a node that it showed in a wider read. */
  void noteFalseAbsence() {
    disproved = true;
  }

  boolean isTrusted() {
    return earned && !disproved;
  }

  boolean canBeEarned() {
    return !disproved;
  }
}
