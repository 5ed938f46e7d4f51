package io.lockstep.simulator;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** The calls that a lag is holding back on one device. Thread-safe. */
final class DelayedCalls {
  static final int MAX_WAITING = 1_024;

  private final ScheduledExecutorService timers;

  /**
   * In order of arrival. The thread that removes a call runs it under this lock, to keep the order.
   */
  private final Map<Runnable, Future<?>> waiting = new LinkedHashMap<>(2);

  DelayedCalls(ScheduledExecutorService timers) {
    this.timers = timers;
  }

  /** Converts to milliseconds without overflow, whatever a client sent. */
  static long millis(com.google.protobuf.Duration time) {
    long seconds = Math.max(-1, Math.min(time.getSeconds(), Integer.MAX_VALUE));
    return Duration.ofSeconds(seconds, time.getNanos()).toMillis();
  }

  /** False if too many are waiting already. */
  synchronized boolean add(Duration delay, Runnable call) {
    if (waiting.size() == MAX_WAITING) {
      return false;
    }
    waiting.put(call, timers.schedule(() -> run(call), delay.toMillis(), TimeUnit.MILLISECONDS));
    return true;
  }

  synchronized int size() {
    return waiting.size();
  }

  synchronized void release() {
    List.copyOf(waiting.keySet()).forEach(this::run);
  }

  synchronized void drop() {
    waiting.values().forEach(timer -> timer.cancel(false));
    waiting.clear();
  }

  private synchronized void run(Runnable call) {
    Future<?> timer = waiting.remove(call);
    if (timer != null) {
      timer.cancel(false);
      call.run();
    }
  }
}
