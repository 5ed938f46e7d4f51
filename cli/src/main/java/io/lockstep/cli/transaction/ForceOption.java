package io.lockstep.cli.transaction;

import io.lockstep.api.v1.TransactionOptions;
import picocli.CommandLine.Option;

/**
 * The {@code --force} option of plain changes. An undo takes ownership back with the values, and
 * intents have no priorities, so their commands have nothing to force.
 */
final class ForceOption {
  @Option(
      names = "--force",
      order = 109,
      description = "Write even to leaves that intents own, which then show as overridden.")
  boolean force;

  TransactionOptions.Builder addTo(TransactionOptions.Builder options) {
    return options.setForce(force);
  }
}
