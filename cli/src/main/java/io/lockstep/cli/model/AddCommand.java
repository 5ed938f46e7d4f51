package io.lockstep.cli.model;

import io.lockstep.api.v1.AddModelRequest;
import io.lockstep.api.v1.ClusterServiceGrpc;
import io.lockstep.api.v1.ClusterStatus;
import io.lockstep.api.v1.GetStatusRequest;
import io.lockstep.api.v1.Model;
import io.lockstep.api.v1.ModelServiceGrpc;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.api.v1.XPathMode;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.targets.DeviceOptions;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.model.BadInput;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "add",
    description = {
      "Put folders of YANG on every node, under a name.",
      "A name keeps its meaning: add a new version under a new one."
    },
    footer = {"Example:", "  lockstep model add openconfig ./yang --module openconfig-interfaces"})
final class AddCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The new model.")
  String name = "";

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "DIR",
      description = "Its .yang files, with those that they import.")
  List<Path> folders = new ArrayList<>();

  @Mixin ModuleOptions modules = new ModuleOptions();
  @Mixin DeviceOptions device = new DeviceOptions();

  @Override
  protected ExitCode run(Client client) throws BadInput, InterruptedException {
    Model model;
    try (ProgressReporter progress = new ProgressReporter(terminal(), "reading the files")) {
      ModelSource source = modules.read(folders, DeviceModules.ask(device, terminal()), terminal());
      if (source.hasFeatures()) {
        requireSecondFormat(client);
      }
      progress.next("compiling " + Phrases.count(source.getFilesCount(), "file") + " on a node");
      model =
          client.write(
              ModelServiceGrpc.getAddModelMethod(),
              AddModelRequest.newBuilder()
                  .setName(name)
                  .setSource(source)
                  .setSkipBroken(modules.skipBroken)
                  .build());
    }
    print(
        ModelCommand.json(model),
        () ->
            terminal()
                .print(
                    "Model "
                        + name
                        + " has "
                        + Phrases.count(model.getModulesCount(), "module")
                        + (model.getXpath() == XPathMode.XPATH_MODE_LOOSE
                            ? ", and loose XPath."
                            : ".")));
    model.getLeftOutList().forEach(out -> terminal().warn(ModelCommand.describe(out)));
    model.getWarningsList().forEach(terminal()::warn);
    return ExitCode.DONE;
  }

  /** A node of the first release would pass over the features, and store the model without them. */
  private static void requireSecondFormat(Client client) throws InterruptedException {
    ClusterStatus status =
        client.read(ClusterServiceGrpc.getGetStatusMethod(), GetStatusRequest.getDefaultInstance());
    if (status.getFormat() < FormatLevel.VENDOR_MODELS) {
      throw new CommandFailure(
          "--feature needs format 2, and the cluster is at format 1 until every node runs a release that reads it; see 'cluster status'");
    }
  }
}
