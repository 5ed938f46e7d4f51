package io.lockstep.controller.proof.simulation;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import org.slf4j.LoggerFactory;

/**
 * Keeps the nodes' warnings out of the test's output, and fails the run on an error: the leader
 * survives a bug in the core by logging it.
 */
final class QuietLogs extends AppenderBase<ILoggingEvent> implements AutoCloseable {
  private final Logger logger = (Logger) LoggerFactory.getLogger("io.lockstep.controller");
  private final Level level = logger.getLevel();
  private final Thread owner = Thread.currentThread();
  private final Scheduler scheduler;

  QuietLogs(Scheduler scheduler) {
    this.scheduler = scheduler;
    setContext(logger.getLoggerContext());
    start();
    logger.setLevel(Level.ERROR);
    logger.addAppender(this);
  }

  @Override
  protected void append(ILoggingEvent event) {
    if (owner.equals(Thread.currentThread())) {
      scheduler.check(
          () -> {
            throw new AssertionError(
                event.getFormattedMessage()
                    + ": "
                    + ThrowableProxyUtil.asString(event.getThrowableProxy()));
          });
    }
  }

  @Override
  public void close() {
    logger.detachAppender(this);
    logger.setLevel(level);
  }
}
