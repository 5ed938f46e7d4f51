package io.lockstep.cli.targets;

import io.lockstep.api.v1.GetTargetRequest;
import io.lockstep.api.v1.Target;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.ReadLevelOptions;
import io.lockstep.cli.terminal.ExitCode;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "show",
    description = "Show a target's settings and, if it is not in sync, why not.",
    footer = {"Example:", "  lockstep target show device-1"})
final class ShowCommand extends ClientCommand {
  @Parameters(paramLabel = "NAME", description = "The target.")
  String name = "";

  @Mixin ReadLevelOptions level = new ReadLevelOptions();

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    Target target =
        client.read(
            TargetServiceGrpc.getGetTargetMethod(),
            GetTargetRequest.newBuilder().setName(name).build(),
            level.metadata());
    print(TargetOutput.json(target), () -> TargetOutput.printWhole(terminal(), target));
    return ExitCode.DONE;
  }
}
