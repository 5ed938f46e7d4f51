package io.lockstep.controller.metrics;

import static org.slf4j.event.Level.INFO;
import static org.slf4j.event.Level.WARN;

import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.model.schema.ErrorText;
import org.slf4j.event.Level;
import org.slf4j.spi.LoggingEventBuilder;

/**
 * The operator log's lines about rollouts. A line names the check and the target, but never the
 * path or the values, which can reveal configuration.
 */
final class RolloutLog {
  private RolloutLog() {}

  static void note(RolloutChange change) {
    Rollout rollout = change.after();
    int waves = rollout.plan().waveCount();
    if (change.before() == null) {
      String user = rollout.plan().stored().getUser();
      line(INFO, "started", rollout)
          .addKeyValue("user", user)
          .log(
              "Rollout {} started{} (targets: {}, waves: {})",
              rollout.id(),
              user.isEmpty() ? "" : " by " + user,
              rollout.plan().targets().size(),
              waves);
    }
    change
        .passedWaves()
        .forEach(
            wave ->
                line(INFO, "wave_passed", rollout)
                    .addKeyValue("wave", wave)
                    .log("Rollout {} passed wave {} of {}", rollout.id(), wave, waves));
    if (change.hasNewStatus()) {
      status(rollout);
    }
  }

  private static void status(Rollout rollout) {
    switch (rollout.status()) {
      case RUNNING -> line(INFO, "resumed", rollout).log("Rollout {} is resumed", rollout.id());
      case DONE -> line(INFO, "done", rollout).log("Rollout {} is done", rollout.id());
      case PAUSED -> stopped(rollout, rollout.progress().getPause());
      default -> stopped(rollout, rollout.progress().getUndo());
    }
  }

  private static void stopped(Rollout rollout, RolloutFailure why) {
    String status = MetricLabels.of(rollout.status());
    String cause = MetricLabels.of(why.getCause());
    line(WARN, status, rollout)
        .addKeyValue("cause", cause)
        .log(
            "Rollout {} is {} ('rollout show' says more): {}{}{}",
            rollout.id(),
            status,
            cause.replace('_', ' '),
            why.getCheck().isEmpty() ? "" : ", " + ErrorText.quote(why.getCheck()),
            why.getTarget().isEmpty() ? "" : " on " + why.getTarget());
  }

  private static LoggingEventBuilder line(Level level, String event, Rollout rollout) {
    return OperatorLog.line(level, "rollout_" + event).addKeyValue("rollout", rollout.id());
  }
}
