package io.lockstep.cli.cluster;

import io.lockstep.cli.command.CommandGroup;
import picocli.CommandLine.Command;

@Command(
    name = "cluster",
    description = "Show and change the nodes, and back the cluster up.",
    subcommands = {
      StatusCommand.class,
      AddCommand.class,
      RemoveCommand.class,
      BackupCommand.class,
      RestoreCommand.class,
      ResumeCommand.class
    },
    footer = {"Example:", "  lockstep cluster status"})
public final class ClusterCommand extends CommandGroup {}
