package io.lockstep.cli.rollout;

import io.lockstep.cli.command.CommandGroup;
import picocli.CommandLine.Command;

@Command(
    name = "rollout",
    description = {
      "Show, follow, pause, resume and abort rollouts.",
      "To start one, give --waves to set, apply, intent apply or intent remove."
    },
    subcommands = {
      ListCommand.class,
      OneRolloutCommand.Show.class,
      OneRolloutCommand.Watch.class,
      OneRolloutCommand.Pause.class,
      OneRolloutCommand.Resume.class,
      OneRolloutCommand.Abort.class
    },
    footer = {"Example:", "  lockstep rollout watch 7"})
public final class RolloutCommand extends CommandGroup {}
