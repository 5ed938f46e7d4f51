package io.lockstep.cli.command;

import picocli.CommandLine.Mixin;

/**
 * A command such as {@code target} that only groups subcommands, which see its connection options.
 */
public abstract class CommandGroup {
  @Mixin ConnectionOptions options = new ConnectionOptions();
}
