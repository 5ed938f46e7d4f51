package io.lockstep.cli.intent;

import io.lockstep.api.v1.Intent;
import io.lockstep.api.v1.IntentServiceGrpc;
import io.lockstep.api.v1.ListIntentsRequest;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.ReadLevelOptions;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "list",
    description = "List the intents, with how much they own and whether they are overridden.",
    footer = {"Example:", "  lockstep intent list"})
final class ListCommand extends ClientCommand {
  @Mixin ReadLevelOptions level = new ReadLevelOptions();

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    List<Intent> intents =
        client
            .read(
                IntentServiceGrpc.getListIntentsMethod(),
                ListIntentsRequest.getDefaultInstance(),
                level.metadata())
            .getIntentsList();
    print(
        Json.array(intents, IntentJson::summary), () -> IntentText.printList(terminal(), intents));
    return ExitCode.DONE;
  }
}
