package io.lockstep.cli.transaction;

import io.lockstep.api.v1.TargetEdits;
import io.lockstep.cli.files.KeyValuePairs;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.model.BadInput;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The {@code --target} and {@code --label} options, which select the targets of a change. */
final class TargetSelector {
  @Option(
      names = {"-t", "--target"},
      paramLabel = "T",
      split = ",",
      description = "A name, or a glob such as 'device-*'.")
  List<String> targets = new ArrayList<>();

  @Option(
      names = {"-l", "--label"},
      paramLabel = "KEY=VALUE",
      description = "Only the targets that have this label.")
  List<String> labels = new ArrayList<>();

  boolean isGiven() {
    return !targets.isEmpty() || !labels.isEmpty();
  }

  TargetEdits.Builder addTo(TargetEdits.Builder group) throws BadInput {
    // An unset shell variable must not widen a change to the whole fleet.
    if (Stream.concat(targets.stream(), labels.stream())
        .anyMatch(word -> word.replaceAll("[,;]", "").isBlank())) {
      throw CommandFailure.usage("a --target or --label is empty");
    }
    targets.forEach(target -> group.addTargets(target.strip()));
    return group.putAllLabels(KeyValuePairs.parse(String.join(",", labels)));
  }
}
