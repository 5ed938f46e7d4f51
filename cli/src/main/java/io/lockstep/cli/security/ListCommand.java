package io.lockstep.cli.security;

import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.cli.terminal.Table;
import io.lockstep.controller.security.authentication.UserAccount;
import io.lockstep.controller.security.authentication.UsersFile;
import io.lockstep.controller.security.authorization.Grant;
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
  protected ExitCode run() throws BadInput {
    Table table = new Table("NAME", "PASSWORD", "GRANTS");
    for (UserAccount account : UsersFile.read(file).values()) {
      table.row(
          account.name(), account.password() == null ? "no" : "yes", grants(account.grants()));
    }
    table.print(terminal());
    return ExitCode.DONE;
  }

  static String grants(List<Grant> grants) {
    return grants.isEmpty()
        ? "no grant"
        : grants.stream().map(Grant::toString).collect(Collectors.joining("; "));
  }
}
