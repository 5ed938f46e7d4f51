package io.lockstep.cli.security;

import picocli.CommandLine.Command;

/** Holds the commands that edit a users file. */
@Command(
    name = "user",
    description = "Manage the file of users and their roles.",
    subcommands = {
      AddCommand.class,
      GrantCommand.class,
      RevokeCommand.class,
      PasswordCommand.class,
      RemoveCommand.class,
      ListCommand.class
    },
    footer = {
      "Nodes read the file again when it changes. Each has its own copy.",
      "",
      "Example:",
      "  lockstep user add alice --users users.json --role admin"
    })
public final class UserCommand {}
