package io.lockstep.controller.master;

import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.BadInput;
import io.lockstep.southbound.DeviceSession;
import io.lockstep.southbound.Dialect;
import java.time.Duration;

/** A master's session with one device, and what the master has learnt on it. Thread-safe. */
final class MasterSession {
  final TargetSpec spec;
  final DeviceSession session;
  final Duration retryFor;

  /** The latest term in which the device has answered a Set on this session. */
  volatile long announcedTerm;

  /** Whether the last read failed for good, in which case the next read is not retried. */
  volatile boolean unreadable;

  volatile boolean lost;

  /**
   * @param onLost runs on the master's loop
   */
  MasterSession(Master master, TargetSpec spec, Runnable onLost) {
    this.spec = spec;
    this.retryFor = retryFor(spec);
    this.session =
        master.open(
            spec,
            () -> {
              lost = true;
              onLost.run();
            });
  }

  private static Duration retryFor(TargetSpec spec) {
    try {
      return Dialect.of(spec).timeouts().retry();
    } catch (BadInput unusable) {
      // Opening the session fails for the same reason, and reports the error.
      return Duration.ZERO;
    }
  }
}
