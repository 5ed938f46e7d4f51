package io.lockstep.cli.rollout;

import io.lockstep.api.v1.CheckResult;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.api.v1.Wave;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Terminal;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/** Formats rollouts as JSON. */
public final class RolloutJson {
  private RolloutJson() {}

  public static Json.ObjectBuilder of(Rollout rollout) {
    return Json.object()
        .optional("id", rollout.getId())
        .optional("status", rollout.getDryRun() ? "" : rollout.getStatus().name())
        .put("waves", Json.array(rollout.getWavesList(), wave -> wave(wave, rollout.getDryRun())))
        .put("failure", rollout.hasFailure() ? failure(rollout.getFailure()) : Json.NULL);
  }

  /**
   * Prints each view on one line, unless it differs from the last only in fields that JSON omits.
   */
  static Consumer<Rollout> linePrinter(Terminal terminal) {
    AtomicReference<String> last = new AtomicReference<>("");
    return view -> {
      String line = of(view).onOneLine();
      if (!line.equals(last.getAndSet(line))) {
        terminal.print(line);
      }
    };
  }

  private static Json wave(Wave wave, boolean withChecks) {
    Json.ObjectBuilder json = Json.object();
    // A list of rollouts leaves out the names, and an empty array would say that there are none.
    if (wave.getTargetsCount() == 0) {
      json.put("targetCount", wave.getTargetCount());
    } else {
      json.put("targets", Json.strings(wave.getTargetsList()));
    }
    json.optional("transaction", wave.getTransaction()).put("status", wave.getStatus().name());
    return withChecks
        ? json.put("checks", Json.array(wave.getChecksList(), RolloutJson::check))
        : json;
  }

  private static Json check(CheckResult check) {
    return Json.object()
        .put("name", check.getName())
        .put("status", check.getStatus().name())
        .put("targets", check.getTargets())
        .put("leaves", check.getLeaves())
        .optional("message", check.getMessage());
  }

  private static Json failure(RolloutFailure failure) {
    return Json.object()
        .put("cause", failure.getCause().name())
        .put("message", failure.getMessage())
        .optional("wave", failure.getWave())
        .optional("check", failure.getCheck())
        .optional("target", failure.getTarget())
        .optional("path", failure.getPath())
        .put("before", Json.embedded(failure.getBefore()))
        .put("after", Json.embedded(failure.getAfter()))
        .optional("time", Phrases.time(failure.getTime()))
        .put(
            "leftovers",
            Json.array(
                failure.getLeftoversList(),
                left ->
                    Json.object().put("target", left.getTarget()).put("reason", left.getReason())));
  }
}
