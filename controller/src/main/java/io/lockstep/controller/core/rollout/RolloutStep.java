package io.lockstep.controller.core.rollout;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.WaveProgress;
import java.util.List;

/** What a rollout does next. */
public sealed interface RolloutStep {
  RolloutStep WAIT = new Write(List.of());

  /** Writes these records. Without any, the rollout waits. */
  record Write(List<LogRecord> records) implements RolloutStep {}

  /**
   * Submits a wave's transaction or its undo, which is admitted like a client's.
   *
   * @param wave the wave's progress once the transaction is admitted, apart from its index
   */
  record Submit(Command.Submit transaction, WaveProgress wave) implements RolloutStep {}

  static RolloutStep write(LogRecord... records) {
    return new Write(List.of(records));
  }
}
