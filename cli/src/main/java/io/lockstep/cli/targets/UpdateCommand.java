package io.lockstep.cli.targets;

import io.lockstep.api.v1.GetTargetRequest;
import io.lockstep.api.v1.Target;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.UpdateTargetRequest;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.terminal.Exit;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "update",
    description = {
      "Change a target's settings, and keep its history.",
      "What is not given stays. An empty value clears a credential. A new model must fit the configuration."
    },
    footer = {
      "Example:",
      "  lockstep target update device-1 --device 192.0.2.7:9339 --label site=ams"
    })
final class UpdateCommand extends ClientCommand {
  @Parameters(paramLabel = "NAME", description = "The target.")
  String name = "";

  @Mixin SettingOptions settings = new SettingOptions();

  @Option(names = "--remove-label", paramLabel = "KEY", description = "Take a label away.")
  List<String> removedLabels = new ArrayList<>();

  @Option(
      names = "--remove-dialect-setting",
      paramLabel = "KEY",
      description = "Go back to the dialect's own value.")
  List<String> removedSettings = new ArrayList<>();

  @Override
  protected Exit run(Client client) throws InterruptedException {
    Target before =
        client.read(
            TargetServiceGrpc.getGetTargetMethod(),
            GetTargetRequest.newBuilder().setName(name).build());
    TargetSpec.Builder spec = before.getSpec().toBuilder();
    removedLabels.forEach(spec::removeLabels);
    removedSettings.forEach(spec::removeDialectSettings);
    TargetSpec wanted = settings.addTo(spec).build();
    boolean same = wanted.equals(before.getSpec());
    Target after =
        same
            ? before
            : client.write(
                TargetServiceGrpc.getUpdateTargetMethod(),
                UpdateTargetRequest.newBuilder().setTarget(wanted).build());
    print(
        TargetViews.json(after),
        () ->
            terminal()
                .print(same ? name + " has these settings already." : "Updated " + name + "."));
    return Exit.DONE;
  }
}
