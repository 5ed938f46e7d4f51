package io.lockstep.cli.transaction;

import io.lockstep.cli.command.CommandGroup;
import picocli.CommandLine.Command;

@Command(
    name = "tx",
    description = "Show, follow, cancel and confirm transactions.",
    subcommands = {
      ListCommand.class,
      ShowCommand.class,
      WatchCommand.class,
      CancelCommand.class,
      ConfirmCommand.class
    },
    footer = {"Example:", "  lockstep tx show 42"})
public final class TxCommand extends CommandGroup {}
