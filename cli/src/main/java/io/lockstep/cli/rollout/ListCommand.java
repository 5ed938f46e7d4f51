package io.lockstep.cli.rollout;

import io.lockstep.api.v1.ListRolloutsRequest;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.RolloutServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.PagingOptions;
import io.lockstep.cli.command.ReadLevelOptions;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "list",
    description = "List the newest rollouts, the oldest of them first.",
    footer = {"Example:", "  lockstep rollout list --unfinished"})
final class ListCommand extends ClientCommand {
  @Option(names = "--unfinished", description = "Only those that are neither done nor undone.")
  boolean unfinished;

  @Mixin PagingOptions paging = new PagingOptions();
  @Mixin ReadLevelOptions level = new ReadLevelOptions();

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    ListRolloutsRequest.Builder request =
        ListRolloutsRequest.newBuilder().setUnfinished(unfinished);
    List<Rollout> found =
        paging.newest(
            format(),
            Rollout::getId,
            (before, limit) ->
                client
                    .read(
                        RolloutServiceGrpc.getListRolloutsMethod(),
                        request.setBefore(before).setLimit(limit).build(),
                        level.metadata())
                    .getRolloutsList());
    print(Json.array(found, RolloutJson::of), () -> RolloutText.printList(terminal(), found));
    paging.noteIfCut(terminal(), format(), found);
    return ExitCode.DONE;
  }
}
