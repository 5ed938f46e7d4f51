package io.lockstep.cli.cluster;

import io.lockstep.cli.terminal.Exit;
import io.lockstep.cli.terminal.Format;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.cli.terminal.Words;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.node.Backups;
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
  Format format = Format.TEXT;

  @Override
  protected Exit run() throws IOException {
    State state = Backups.restore(file, data);
    Instant taken = Instant.ofEpochMilli(state.time());
    if (format == Format.JSON) {
      Json.object()
          .put("data", data.toString())
          .put("targets", state.targets().size())
          .put("lastTransaction", state.lastTransaction())
          .put("time", taken.toString())
          .print(terminal());
      return Exit.DONE;
    }
    terminal()
        .print(
            "Restored %s into %s, as of transaction %d at %s."
                .formatted(
                    Words.count(state.targets().size(), "target"),
                    data,
                    state.lastTransaction(),
                    taken));
    terminal()
        .note(
            "Next: start the nodes, look at 'lockstep drift', and run 'lockstep cluster resume'.");
    return Exit.DONE;
  }
}
