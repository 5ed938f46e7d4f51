package io.lockstep.southbound;

/**
 * Tracks whether a session's device can be believed when it says that a path is absent. Some
 * devices say so for every read that fails, and some for every path that is not spelled their way.
 * Thread-safe.
 */
final class AbsenceTrust {
  private volatile boolean established;
  private volatile boolean disproved;

  /** Records that the device has shown values at a path below the root. */
  void noteShown() {
    established = true;
  }

  /** Records that the device has reported its whole configuration as absent. */
  void noteAllAbsent() {
    established = false;
  }

  /** Records that the device has reported a node as absent, yet showed it in a wider read. */
  void noteFalseAbsence() {
    disproved = true;
  }

  boolean isTrusted() {
    return established && !disproved;
  }

  boolean canBeEstablished() {
    return !disproved;
  }
}
