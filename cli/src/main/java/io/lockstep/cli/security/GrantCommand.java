package io.lockstep.cli.security;

import io.lockstep.controller.security.authentication.UserAccount;
import io.lockstep.controller.security.authorization.Grant;
import java.util.List;
import java.util.SortedMap;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "grant",
    description = "Give a user one more grant. Grants add up.",
    footer = {
      "Example:",
      "  lockstep user grant bob --users users.json --role writer --target 'leaf-*' --path /vlans"
    })
final class GrantCommand extends UserEditCommand {
  @Mixin GrantOptions grant = new GrantOptions();

  @Override
  protected String edit(SortedMap<String, UserAccount> accounts) {
    UserAccount account = existing(accounts);
    List<Grant> grants =
        Stream.concat(account.grants().stream(), Stream.of(grant.grant())).distinct().toList();
    accounts.put(name, new UserAccount(name, account.password(), grants));
    return name + ": " + ListCommand.grants(grants);
  }
}
