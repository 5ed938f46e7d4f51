package io.lockstep.cli.model;

import io.lockstep.api.v1.AddModelRequest;
import io.lockstep.api.v1.Model;
import io.lockstep.api.v1.ModelServiceGrpc;
import io.lockstep.api.v1.XPathMode;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.terminal.Exit;
import io.lockstep.cli.terminal.Words;
import io.lockstep.model.BadInput;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "add",
    description = {
      "Put a folder of YANG on every node, under a name.",
      "A name keeps its meaning: add a new version under a new one."
    },
    footer = {"Example:", "  lockstep model add openconfig ./yang --module openconfig-interfaces"})
final class AddCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The new model.")
  String name = "";

  @Parameters(
      index = "1",
      paramLabel = "DIR",
      description = "Its .yang files, with those that they import.")
  Path folder = Path.of("");

  @Mixin ModuleOptions modules = new ModuleOptions();

  @Override
  protected Exit run(Client client) throws BadInput, InterruptedException {
    AddModelRequest request =
        AddModelRequest.newBuilder().setName(name).setSource(modules.read(folder)).build();
    Model model = client.write(ModelServiceGrpc.getAddModelMethod(), request);
    print(
        ModelCommand.json(model),
        () ->
            terminal()
                .print(
                    "Model "
                        + name
                        + " has "
                        + Words.count(model.getModulesCount(), "module")
                        + (model.getXpath() == XPathMode.XPATH_MODE_LOOSE
                            ? ", and loose XPath."
                            : ".")));
    model.getWarningsList().forEach(terminal()::warn);
    return Exit.DONE;
  }
}
