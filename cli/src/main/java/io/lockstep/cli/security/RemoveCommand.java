package io.lockstep.cli.security;

import io.lockstep.controller.security.authentication.UserAccount;
import java.util.SortedMap;
import picocli.CommandLine.Command;

@Command(
    name = "remove",
    description = "Remove a user. Their certificate stops working too, and their streams end.",
    footer = {"Example:", "  lockstep user remove bob --users users.json"})
final class RemoveCommand extends UserEditCommand {
  @Override
  protected String edit(SortedMap<String, UserAccount> accounts) {
    accounts.remove(existing(accounts).name());
    return "removed " + name;
  }
}
