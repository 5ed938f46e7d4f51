package io.lockstep.cli.targets;

import io.lockstep.api.v1.ListTargetsRequest;
import io.lockstep.api.v1.Target;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.ReadLevelOptions;
import io.lockstep.cli.command.WatchOption;
import io.lockstep.cli.files.KeyValuePairs;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.model.BadInput;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "list",
    description = "List the targets, with their masters and whether they are in sync.",
    footer = {"Example:", "  lockstep target list --label role=leaf --watch"})
final class ListCommand extends ClientCommand {
  @Option(
      names = {"-l", "--label"},
      paramLabel = "KEY=VALUE",
      description = "Only the targets that have this label.")
  List<String> labels = new ArrayList<>();

  @Mixin WatchOption watch = new WatchOption();
  @Mixin ReadLevelOptions level = new ReadLevelOptions();

  @Override
  protected ExitCode run(Client client) throws BadInput, InterruptedException {
    Map<String, String> wanted = KeyValuePairs.parse(String.join(",", labels));
    watch.show(
        terminal(),
        format(),
        () -> targets(client, wanted, level.metadata()),
        targets -> Json.array(targets, TargetOutput::json),
        targets -> TargetOutput.printList(terminal(), targets));
    return ExitCode.DONE;
  }

  /** The targets that have all of these labels. */
  static List<Target> targets(
      Client client, Map<String, String> wanted, Map<String, String> metadata)
      throws InterruptedException {
    return client
        .read(
            TargetServiceGrpc.getListTargetsMethod(),
            ListTargetsRequest.getDefaultInstance(),
            metadata)
        .getTargetsList()
        .stream()
        .filter(target -> target.getSpec().getLabelsMap().entrySet().containsAll(wanted.entrySet()))
        .sorted(Comparator.comparing(target -> target.getSpec().getName(), Phrases.naturalOrder()))
        .toList();
  }
}
