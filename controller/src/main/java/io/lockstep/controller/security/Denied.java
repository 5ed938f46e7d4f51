package io.lockstep.controller.security;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.lockstep.model.gnmi.Statuses;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A caller is not known, or may not do something. Making one logs the refusal. It is unchecked so
 * that code which does not expect it ends the call, and never goes on.
 */
public final class Denied extends StatusRuntimeException {
  private static final long serialVersionUID = 1;
  private static final Logger LOG = LoggerFactory.getLogger(Denied.class);

  /** So that a stranger cannot fill the disk. */
  private static final Allowance LINES =
      new Allowance(200, Duration.ofMillis(50), System::nanoTime);

  private static final AtomicLong UNLOGGED = new AtomicLong();

  private Denied(Status status, String reason) {
    super(status.withDescription(Statuses.bounded(reason)));
  }

  static Denied permission(String who, String reason) {
    return logged(Status.PERMISSION_DENIED, who, reason);
  }

  static Denied identity(String who, String reason) {
    return logged(Status.UNAUTHENTICATED, who, reason);
  }

  static Denied tries(String who, String reason) {
    return logged(Status.RESOURCE_EXHAUSTED, who, reason);
  }

  private static Denied logged(Status status, String who, String reason) {
    if (LINES.take()) {
      long unlogged = UNLOGGED.getAndSet(0);
      String line = Statuses.bounded(who + ": " + reason).replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", "?");
      LOG.warn("Refused {}{}", line, unlogged == 0 ? "" : " (and " + unlogged + " not logged)");
    } else {
      UNLOGGED.incrementAndGet();
    }
    return new Denied(status, reason);
  }

  @Override
  public synchronized Throwable fillInStackTrace() {
    return this;
  }
}
