package io.lockstep.cli.targets;

import io.lockstep.api.v1.RemoveTargetRequest;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "remove",
    description = "Forget a target and abort what is pending for it. The device stays as it is.",
    footer = {"Example:", "  lockstep target remove device-1"})
final class RemoveCommand extends ClientCommand {
  @Parameters(paramLabel = "NAME", description = "The target.")
  String name = "";

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    client.write(
        TargetServiceGrpc.getRemoveTargetMethod(),
        RemoveTargetRequest.newBuilder().setName(name).build());
    print(
        Json.object().put("removed", name),
        () -> terminal().print("Removed " + name + ". The device was left as it is."));
    return ExitCode.DONE;
  }
}
