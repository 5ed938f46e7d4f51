package io.lockstep.cli.targets;

import io.lockstep.api.v1.ImportResult;
import io.lockstep.api.v1.ImportTargetRequest;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.terminal.ExitCode;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "import",
    description = {
      "Read a device, and record the values that no transaction has written.",
      "Rollback, validation and drift then know of them. Nothing is sent to the device."
    },
    footer = {"Example:", "  lockstep import device-1"})
public final class ImportCommand extends ClientCommand {
  @Parameters(paramLabel = "TARGET", description = "The target.")
  String name = "";

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    ImportResult result =
        client.write(
            TargetServiceGrpc.getImportTargetMethod(),
            ImportTargetRequest.newBuilder().setName(name).build());
    print(
        TargetOutput.json(result).put("target", name),
        () -> terminal().print(name + ": " + TargetOutput.describe(result) + "."));
    TargetOutput.warnOfSkipped(terminal(), name, result);
    return ExitCode.DONE;
  }
}
