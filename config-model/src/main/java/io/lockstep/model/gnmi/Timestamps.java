package io.lockstep.model.gnmi;

import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** gNMI's time: nanoseconds since 1970. */
public final class Timestamps {
  private Timestamps() {}

  public static long nanos(Instant time) {
    return ChronoUnit.NANOS.between(Instant.EPOCH, time);
  }
}
