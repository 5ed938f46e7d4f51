package io.lockstep.cli.security;

import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.controller.security.authentication.UserAccount;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.util.List;
import java.util.SortedMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "add",
    description = "Add a user with a first grant. Makes the file if there is none.",
    footer = {
      "Example:",
      "  lockstep user add alice --users users.json --role admin",
      "  lockstep user add ci --users users.json --no-password --role writer --label site=ams",
      "  lockstep user add group:noc --users users.json --role reader"
    })
final class AddCommand extends UserEditCommand {
  @Mixin GrantOptions grant = new GrantOptions();
  @Mixin PasswordOptions password = new PasswordOptions();

  @Override
  protected String edit(SortedMap<String, UserAccount> accounts) throws BadInput, IOException {
    if (accounts.containsKey(name)) {
      throw new CommandFailure(
          "the user " + name + " exists; see 'user grant' and 'user password'");
    }
    Grant first = grant.grant();
    accounts.put(
        name, new UserAccount(name, password.hash(terminal(), name), List.of(first)).checked());
    return "added " + name + ": " + first;
  }
}
