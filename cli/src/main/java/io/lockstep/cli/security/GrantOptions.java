package io.lockstep.cli.security;

import io.lockstep.cli.files.KeyValuePairs;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.controller.security.authorization.Role;
import io.lockstep.model.BadInput;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The options that describe one grant. */
final class GrantOptions {
  @Option(
      names = "--role",
      required = true,
      paramLabel = "ROLE",
      description = "reader, writer or admin.")
  String role = "";

  @Option(
      names = "--target",
      paramLabel = "GLOB",
      description = "Only on targets with one of these names.")
  List<String> targets = new ArrayList<>();

  @Option(
      names = "--label",
      paramLabel = "KEY=VALUE",
      description = "Only on targets with all of these labels.")
  List<String> labels = new ArrayList<>();

  @Option(
      names = "--path",
      paramLabel = "PATH",
      description = "Only at and below one of these paths.")
  List<String> paths = new ArrayList<>();

  /**
   * Rejects an empty restriction, as from a script's unset variable, which would grant too much.
   */
  Grant grant() {
    try {
      Map<String, String> pairs = KeyValuePairs.parse(String.join(",", labels));
      List<String> globs =
          targets.stream()
              .flatMap(list -> Stream.of(list.split(",", -1)))
              .map(String::strip)
              .toList();
      if ((pairs.isEmpty() && !labels.isEmpty()) || globs.stream().anyMatch(String::isBlank)) {
        throw new BadInput("--target or --label is empty; leave it out to set no limit");
      }
      return new Grant(Role.named(role), globs, pairs, paths).checked();
    } catch (BadInput bad) {
      throw CommandFailure.usage(String.join("; ", bad.reasons()));
    }
  }
}
