package io.lockstep.cli.intent;

import io.lockstep.cli.terminal.CommandFailure;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that tie a change of intents to its review. */
final class ReviewOptions {
  @Option(
      names = "--check",
      order = 50,
      description = "Like --dry-run, but exit 5 if anything would change.")
  boolean check;

  @Option(
      names = "--plan",
      paramLabel = "DIGEST",
      order = 51,
      description =
          "Refuse unless the diff is still that of the dry run which printed this digest.")
  @Nullable String plan;

  /** Returns the digest, or an empty text if the option was not given. */
  String digest() {
    // An unset shell variable must not skip the review.
    if (plan != null && plan.isBlank()) {
      throw CommandFailure.usage("--plan is empty; give the digest that a dry run printed");
    }
    return plan == null ? "" : plan.strip();
  }
}
