package io.lockstep.cli.transaction;

import io.lockstep.api.v1.TransactionOptions;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --apply-within} option, which sets a transaction's deadline. */
public final class DeadlineOption {
  @Option(
      names = "--apply-within",
      paramLabel = "TIME",
      order = 199,
      description =
          "Abort and undo it unless it is on all its devices this soon, such as 2m. 0 lifts the cluster's default.")
  @Nullable Duration within;

  public TransactionOptions.Builder addTo(TransactionOptions.Builder options) {
    if (within != null) {
      options.getApplyWithinBuilder().setSeconds(within.toSeconds()).setNanos(within.toNanosPart());
    }
    return options;
  }
}
