package io.lockstep.model.gnmi;

import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** gNMI's time: nanoseconds since 1970. */
final class Timestamps {
  private Timestamps() {}

  static long nanos(Instant time) {
    return ChronoUnit.NANOS.between(Instant.EPOCH, time);
  }
}
