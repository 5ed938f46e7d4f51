package io.lockstep.cli.intent;

import io.lockstep.cli.command.CommandGroup;
import picocli.CommandLine.Command;

@Command(
    name = "intent",
    description = "Keep what should be in files, and let Lockstep work out the change.",
    subcommands = {ApplyCommand.class, RemoveCommand.class, ListCommand.class, ShowCommand.class},
    footer = {
      "Example:",
      "  lockstep intent apply examples/intents --vars examples/intents/vars.yaml --dry-run"
    })
public final class IntentCommand extends CommandGroup {}
