package io.lockstep.cli.model;

import io.lockstep.api.v1.GetModelRequest;
import io.lockstep.api.v1.Model;
import io.lockstep.api.v1.ModelServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Table;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "show",
    description = "Show a model's modules, and what in it cannot be checked.",
    footer = {"Example:", "  lockstep model show demo"})
final class ShowCommand extends ClientCommand {
  @Parameters(paramLabel = "NAME", description = "The model.")
  String name = "";

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    Model model =
        client.read(
            ModelServiceGrpc.getGetModelMethod(),
            GetModelRequest.newBuilder().setName(name).build());
    print(ModelCommand.json(model), () -> printText(model));
    return ExitCode.DONE;
  }

  private void printText(Model model) {
    Table table = new Table("MODULE", "VERSION", "ORGANIZATION");
    for (Model.Module module : model.getModulesList()) {
      table.row(
          module.getName(),
          Phrases.orDash(module.getVersion()),
          module.getOrganization().strip().replaceAll("\\s+", " "));
    }
    table.print(terminal());
    terminal().print("XPath: " + ModelCommand.xpath(model));
    model
        .getLeftOutList()
        .forEach(
            out ->
                terminal()
                    .print(
                        new Span(
                            Style.YELLOW,
                            "Left out: " + out.getModule() + ": " + out.getReason())));
    model
        .getWarningsList()
        .forEach(warning -> terminal().print(new Span(Style.YELLOW, "Not checked: " + warning)));
  }
}
