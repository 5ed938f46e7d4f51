package io.lockstep.cli.intent;

import io.lockstep.api.v1.GetIntentRequest;
import io.lockstep.api.v1.Intent;
import io.lockstep.api.v1.IntentServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.ReadLevelOptions;
import io.lockstep.cli.terminal.ExitCode;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "show",
    description = "Show the leaves that an intent owns, and the values that return when it goes.",
    footer = {"Example:", "  lockstep intent show leaf-base --target device-1"})
final class ShowCommand extends ClientCommand {
  @Parameters(paramLabel = "NAME", description = "The intent.")
  String name = "";

  @Option(
      names = {"-t", "--target"},
      paramLabel = "T",
      split = ",",
      description = "A name or a glob (default: all the intent's targets).")
  List<String> targets = new ArrayList<>();

  @Option(
      names = "--overridden",
      description = "List only the leaves that a forced write has changed.")
  boolean overridden;

  @Mixin ReadLevelOptions level = new ReadLevelOptions();

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    GetIntentRequest request =
        GetIntentRequest.newBuilder()
            .setName(name)
            .addAllTargets(targets)
            .setValues(!overridden)
            .build();
    Intent intent = client.read(IntentServiceGrpc.getGetIntentMethod(), request, level.metadata());
    print(IntentJson.whole(intent), () -> IntentText.printWhole(terminal(), intent));
    return ExitCode.DONE;
  }
}
