package io.lockstep.controller.security.authorization;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.lockstep.model.gnmi.GnmiStatuses;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A caller is not authenticated, or lacks a permission. Creating the exception logs the refusal. It
 * is unchecked, so that code which does not expect it ends the call instead of continuing.
 */
public final class AccessDenied extends StatusRuntimeException {
  private static final long serialVersionUID = 1;
  private static final Logger LOG = LoggerFactory.getLogger(AccessDenied.class);

  /** Limits the rate of log lines, so that an unauthenticated client cannot fill the disk. */
  private static final TokenBucket LINES =
      new TokenBucket(200, Duration.ofMillis(50), System::nanoTime);

  private static final AtomicLong UNLOGGED = new AtomicLong();

  private AccessDenied(Status status, String reason) {
    super(status.withDescription(GnmiStatuses.bounded(reason)));
  }

  public static AccessDenied permission(String who, String reason) {
    return logged(Status.PERMISSION_DENIED, who, reason);
  }

  public static AccessDenied unauthenticated(String who, String reason) {
    return logged(Status.UNAUTHENTICATED, who, reason);
  }

  public static AccessDenied throttled(String who, String reason) {
    return logged(Status.RESOURCE_EXHAUSTED, who, reason);
  }

  private static AccessDenied logged(Status status, String who, String reason) {
    if (LINES.take()) {
      long unlogged = UNLOGGED.getAndSet(0);
      String line =
          GnmiStatuses.bounded(who + ": " + reason).replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", "?");
      LOG.warn("Refused {}{}", line, unlogged == 0 ? "" : " (and " + unlogged + " not logged)");
    } else {
      UNLOGGED.incrementAndGet();
    }
    return new AccessDenied(status, reason);
  }

  @Override
  public synchronized Throwable fillInStackTrace() {
    return this;
  }
}
