package io.lockstep.cli.model;

import io.lockstep.api.v1.ModelServiceGrpc;
import io.lockstep.api.v1.RemoveModelRequest;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "remove",
    description = "Remove a model that no target has. Its name is free afterwards.",
    footer = {"Example:", "  lockstep model remove openconfig"})
final class RemoveCommand extends ClientCommand {
  @Parameters(paramLabel = "NAME", description = "The model.")
  String name = "";

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    client.write(
        ModelServiceGrpc.getRemoveModelMethod(),
        RemoveModelRequest.newBuilder().setName(name).build());
    print(
        Json.object().put("removed", name),
        () -> terminal().print("Removed the model " + name + "."));
    return ExitCode.DONE;
  }
}
