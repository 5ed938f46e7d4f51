package io.lockstep.cli.security;

import io.lockstep.controller.security.authentication.PasswordHash;
import io.lockstep.controller.security.authentication.UserAccount;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.util.List;
import java.util.SortedMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "password",
    description = "Set a user's password, or take it away.",
    footer = {"Example:", "  lockstep user password alice --users users.json"})
final class PasswordCommand extends UserEditCommand {
  @Mixin PasswordOptions password = new PasswordOptions();

  @Override
  protected String edit(SortedMap<String, UserAccount> accounts) throws BadInput, IOException {
    List<Grant> grants = existing(accounts).grants();
    PasswordHash hash = password.hash(terminal(), name);
    accounts.put(name, new UserAccount(name, hash, grants).checked());
    return name + (hash == null ? " has no password" : " has a new password");
  }
}
