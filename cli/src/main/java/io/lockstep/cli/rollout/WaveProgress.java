package io.lockstep.cli.rollout;

import com.google.common.collect.Lists;
import io.lockstep.api.v1.CheckResult;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.Wave;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Terminal;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Prints each step of each wave once. The steps are read from the latest view, so none is lost if a
 * view is skipped, and none is repeated if another node sends a view again.
 */
final class WaveProgress implements Consumer<Rollout> {
  private final Terminal terminal;
  private final Set<String> printed = new HashSet<>();

  WaveProgress(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void accept(Rollout rollout) {
    if (printed.add("heading")) {
      terminal.print(
          "Rollout %d: %s. Each wave has %s."
              .formatted(
                  rollout.getId(), RolloutText.summary(rollout), RolloutText.timing(rollout)));
    }
    for (Wave wave : rollout.getWavesList()) {
      if (wave.getTransaction() != 0) {
        String text = "transaction " + wave.getTransaction() + " on " + RolloutText.targets(wave);
        step(rollout, wave, Span.plain(text));
      }
      if (wave.hasPassed()) {
        step(rollout, wave, new Span(Style.GREEN, "passed"));
      }
    }
    for (Wave wave : rollout.getWavesList()) {
      for (CheckResult check : wave.getChecksList()) {
        if (check.getStatus() == CheckResult.Status.FAILED) {
          step(rollout, wave, new Span(Style.RED, "failed: " + check.getName()));
        }
      }
    }
    for (Wave wave : Lists.reverse(rollout.getWavesList())) {
      if (wave.getStatus() == Wave.Status.UNDONE) {
        step(rollout, wave, new Span(Style.RED, "undone"));
      }
    }
  }

  private void step(Rollout rollout, Wave wave, Span what) {
    String name = "  wave %d of %d  ".formatted(wave.getNumber(), rollout.getWavesCount());
    if (printed.add(name + what.text())) {
      terminal.print(Span.plain(name), what);
    }
  }
}
