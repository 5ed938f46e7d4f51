package io.lockstep.cli.targets;

import io.lockstep.cli.command.CommandGroup;
import picocli.CommandLine.Command;

@Command(
    name = "target",
    description = "Register devices, and see whether they are in sync.",
    subcommands = {
      AddCommand.class,
      ListCommand.class,
      ShowCommand.class,
      CheckCommand.class,
      UpdateCommand.class,
      RemoveCommand.class
    },
    footer = {"Example:", "  lockstep target list --watch"})
public final class TargetCommand extends CommandGroup {}
