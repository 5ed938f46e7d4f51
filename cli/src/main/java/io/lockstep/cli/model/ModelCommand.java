package io.lockstep.cli.model;

import io.lockstep.api.v1.LeftOutModule;
import io.lockstep.api.v1.Model;
import io.lockstep.api.v1.XPathMode;
import io.lockstep.cli.command.CommandGroup;
import io.lockstep.cli.terminal.Json;
import picocli.CommandLine.Command;

@Command(
    name = "model",
    description = "Add, show and remove YANG models.",
    subcommands = {AddCommand.class, ListCommand.class, ShowCommand.class, RemoveCommand.class},
    footer = {"Example:", "  lockstep model list"})
public final class ModelCommand extends CommandGroup {
  static Json json(Model model) {
    return Json.object()
        .put("name", model.getName())
        .put(
            "modules",
            Json.array(
                model.getModulesList(),
                module ->
                    Json.object()
                        .put("name", module.getName())
                        .optional("version", module.getVersion())
                        .optional("organization", module.getOrganization())))
        .put("xpath", xpath(model))
        .put(
            "leftOut",
            Json.array(
                model.getLeftOutList(),
                out -> Json.object().put("module", out.getModule()).put("reason", out.getReason())))
        .put("warnings", Json.strings(model.getWarningsList()));
  }

  static String describe(LeftOutModule out) {
    return "left out " + out.getModule() + ": " + out.getReason();
  }

  /** As {@code --xpath} names it. The literal mode of older models compares as standard does. */
  static String xpath(Model model) {
    return model.getXpath() == XPathMode.XPATH_MODE_LOOSE ? "loose" : "standard";
  }
}
