package io.lockstep.cli.model;

import io.lockstep.api.v1.ListModelsRequest;
import io.lockstep.api.v1.Model;
import io.lockstep.api.v1.ModelServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Table;
import java.util.List;
import picocli.CommandLine.Command;

@Command(
    name = "list",
    description = "List the models.",
    footer = {"Example:", "  lockstep model list"})
final class ListCommand extends ClientCommand {
  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    List<Model> models =
        client
            .read(ModelServiceGrpc.getListModelsMethod(), ListModelsRequest.getDefaultInstance())
            .getModelsList();
    Table table = new Table("NAME", "MODULES", "WARNINGS");
    for (Model model : models) {
      List<String> modules = model.getModulesList().stream().map(Model.Module::getName).toList();
      table.row(
          model.getName(),
          Phrases.abbreviatedList(modules),
          Integer.toString(model.getWarningsCount()));
    }
    print(Json.array(models, ModelCommand::json), () -> table.print(terminal()));
    return ExitCode.DONE;
  }
}
