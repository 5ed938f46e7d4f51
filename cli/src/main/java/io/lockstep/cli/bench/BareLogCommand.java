package io.lockstep.cli.bench;

import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.controller.log.ReplicatedLog;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** A follower of the benchmark's bare log. */
@Command(
    name = BareLogCommand.NAME,
    hidden = true,
    description = "Follow the benchmark's bare log. The benchmark starts this itself.",
    footer = {
      "Example:",
      "  lockstep bench bare-log scratch n2 127.0.0.1:9401 127.0.0.1:9402 127.0.0.1:9403"
    })
final class BareLogCommand extends Subcommand {
  static final String NAME = "bare-log";
  private static final Duration POLL_INTERVAL = Duration.ofMillis(500);

  @Parameters(index = "0", paramLabel = "DIR", description = "The benchmark's scratch folder.")
  Path folder = Path.of("");

  @Parameters(index = "1", paramLabel = "ID", description = "This member.")
  String id = "";

  @Parameters(index = "2..*", paramLabel = "HOST:PORT", description = "The addresses of n1 and on.")
  List<String> addresses = new ArrayList<>();

  @Override
  protected ExitCode run() throws IOException, InterruptedException {
    SortedMap<String, String> peers = new TreeMap<>();
    addresses.forEach(address -> peers.put("n" + (peers.size() + 1), address));
    try (ReplicatedLog log = BareLog.open(folder, id, peers)) {
      while (true) {
        if (log.leadingTerm() != 0) {
          log.handOver(BareLog.LEADER);
        }
        Thread.sleep(POLL_INTERVAL.toMillis());
      }
    }
  }
}
