package io.lockstep.cli.security;

import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.controller.security.authentication.UserAccount;
import io.lockstep.controller.security.authorization.Grant;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "revoke",
    description = "Take a grant away, named as it was given.",
    footer = {
      "Example:",
      "  lockstep user revoke bob --users users.json --role writer --target 'leaf-*' --path /vlans"
    })
final class RevokeCommand extends UserEditCommand {
  @Mixin GrantOptions grant = new GrantOptions();

  @Override
  protected String edit(SortedMap<String, UserAccount> accounts) {
    UserAccount account = existing(accounts);
    List<Grant> grants = new ArrayList<>(account.grants());
    if (!grants.removeAll(List.of(grant.grant()))) {
      throw new CommandFailure(name + " has no such grant, but: " + ListCommand.grants(grants));
    }
    accounts.put(name, new UserAccount(name, account.password(), grants));
    return name + ": " + ListCommand.grants(grants);
  }
}
