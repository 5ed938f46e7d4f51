package io.lockstep.cli.model;

import io.lockstep.cli.terminal.Terminal;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * Says on standard error, every few seconds, what a command is busy with. A quick one is silent.
 */
final class ProgressReporter implements AutoCloseable {
  private static final Duration INTERVAL = Duration.ofSeconds(3);

  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final long start = System.nanoTime();
  private final Terminal terminal;
  private String stage;

  ProgressReporter(Terminal terminal, String first) {
    this.terminal = terminal;
    stage = first;
    timer.scheduleAtFixedRate(
        this::report, INTERVAL.toMillis(), INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
  }

  synchronized void next(String begun) {
    stage = begun;
  }

  private synchronized void report() {
    if (!timer.isShutdown()) {
      terminal.note(Duration.ofNanos(System.nanoTime() - start).toSeconds() + " s: " + stage);
    }
  }

  @Override
  public synchronized void close() {
    timer.shutdown();
  }
}
