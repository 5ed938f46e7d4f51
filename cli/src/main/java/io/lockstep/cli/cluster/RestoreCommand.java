package io.lockstep.cli.cluster;

import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.OutputFormat;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.controller.node.BackupRestore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "restore",
    description = {
      "Make a new data folder from a backup. It needs no cluster.",
      "Run it with the same file on every node that --peers will name. The new cluster sends nothing to its devices until 'cluster resume'."
    },
    footer = {"Example:", "  lockstep cluster restore lockstep.backup --data ./data"})
final class RestoreCommand extends Subcommand {
  @Parameters(paramLabel = "FILE", description = "What 'cluster backup' saved.")
  Path file = Path.of("");

  @Option(
      names = "--data",
      required = true,
      paramLabel = "DIR",
      description = "A new or empty folder.")
  Path data = Path.of("");

  @Option(names = "--format", paramLabel = "text|json", description = "How to print the result.")
  OutputFormat format = OutputFormat.TEXT;

  @Override
  protected ExitCode run() throws IOException {
    BackupRestore.Summary backup = BackupRestore.restore(file, data);
    Instant taken = Instant.ofEpochMilli(backup.timeOfDay());
    if (format == OutputFormat.JSON) {
      Json.object()
          .put("data", data.toString())
          .put("targets", backup.targets())
          .put("lastTransaction", backup.lastTransaction())
          .put("time", taken.toString())
          .print(terminal());
      return ExitCode.DONE;
    }
    terminal()
        .print(
            "Restored %s into %s, as of transaction %d at %s."
                .formatted(
                    Phrases.count(backup.targets(), "target"),
                    data,
                    backup.lastTransaction(),
                    taken));
    terminal()
        .note(
            "Next: start the nodes, look at 'lockstep drift', and run 'lockstep cluster resume'.");
    return ExitCode.DONE;
  }
}
