package io.lockstep.simulator;

import io.grpc.Context;
import io.grpc.Status;
import io.grpc.StatusException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;

/** A personality's limits on calls: how many per minute, and how many at once. Thread-safe. */
final class CallLimits {
  private static final int SRLINUX_CALLS_A_MINUTE = 60;
  private static final int SROS_SESSIONS = 8;
  private static final long MINUTE_NANOS = Duration.ofMinutes(1).toNanos();

  private final Personality personality;
  private final Queue<Long> recent = new ArrayDeque<>(0);
  private int open;

  CallLimits(Personality personality) {
    this.personality = personality;
  }

  /**
   * @param call the call's context, which is cancelled when the call ends
   */
  synchronized void admit(Context call) throws StatusException {
    if (personality == Personality.SRLINUX) {
      long now = System.nanoTime();
      recent.removeIf(then -> now - then >= MINUTE_NANOS);
      if (recent.size() == SRLINUX_CALLS_A_MINUTE) {
        throw exhausted(SRLINUX_CALLS_A_MINUTE + " calls a minute");
      }
      recent.add(now);
    } else if (personality == Personality.SROS) {
      if (open == SROS_SESSIONS) {
        throw exhausted(SROS_SESSIONS + " sessions");
      }
      open++;
      call.addListener(ended -> leave(), Runnable::run);
    }
  }

  private synchronized void leave() {
    open--;
  }

  private static StatusException exhausted(String limit) {
    return Status.RESOURCE_EXHAUSTED.withDescription("the device allows " + limit).asException();
  }
}
