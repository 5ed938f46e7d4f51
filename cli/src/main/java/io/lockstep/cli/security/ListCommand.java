package io.lockstep.cli.security;

import io.lockstep.cli.terminal.Exit;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.cli.terminal.Table;
import io.lockstep.controller.security.Account;
import io.lockstep.controller.security.Grant;
import io.lockstep.controller.security.UsersFile;
import io.lockstep.model.BadInput;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "list",
    description = "Check the file, and list its users with their grants.",
    footer = {"Example:", "  lockstep user list --users users.json"})
final class ListCommand extends Subcommand {
  @Option(names = "--users", required = true, paramLabel = "FILE", description = "The users file.")
  Path file = Path.of("");

  @Override
  protected Exit run() throws BadInput {
    Table table = new Table("NAME", "PASSWORD", "GRANTS");
    for (Account account : UsersFile.read(file).values()) {
      table.row(
          account.name(), account.password() == null ? "no" : "yes", grants(account.grants()));
    }
    table.print(terminal());
    return Exit.DONE;
  }

  static String grants(List<Grant> grants) {
    return grants.isEmpty()
        ? "no grant"
        : grants.stream().map(Grant::toString).collect(Collectors.joining("; "));
  }
}
