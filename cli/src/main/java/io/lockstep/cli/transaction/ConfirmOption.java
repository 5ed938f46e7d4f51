package io.lockstep.cli.transaction;

import io.lockstep.api.v1.TransactionOptions;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --confirm-within} option, for a confirmed commit. */
public final class ConfirmOption {
  @Option(
      names = "--confirm-within",
      paramLabel = "TIME",
      order = 200,
      description =
          "Roll back unless 'tx confirm' follows this soon after it is applied, such as 5m. With --waves: the timer of devices that have confirmed commit.")
  @Nullable Duration within;

  public TransactionOptions.Builder addTo(TransactionOptions.Builder options) {
    if (within != null) {
      options
          .getConfirmWithinBuilder()
          .setSeconds(within.toSeconds())
          .setNanos(within.toNanosPart());
    }
    return options;
  }
}
