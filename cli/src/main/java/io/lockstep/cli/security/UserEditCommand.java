package io.lockstep.cli.security;

import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.controller.security.authentication.UserAccount;
import io.lockstep.controller.security.authentication.UsersFile;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.SortedMap;
import java.util.TreeMap;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command that changes one entry of a users file. */
abstract class UserEditCommand extends Subcommand {
  @Parameters(
      paramLabel = "NAME",
      description = "A user; or, for tokens, oidc:SUBJECT or group:NAME.")
  String name = "";

  @Option(names = "--users", required = true, paramLabel = "FILE", description = "The users file.")
  Path file = Path.of("");

  /** Changes the accounts, and returns a message that says what was done. */
  protected abstract String edit(SortedMap<String, UserAccount> accounts)
      throws BadInput, IOException;

  /**
   * Edits under a file lock. Otherwise one of two concurrent edits, perhaps a removal, would be
   * lost.
   */
  @Override
  protected final ExitCode run() throws BadInput, IOException {
    Path lock = Path.of(file + ".lock");
    try (FileChannel held =
        FileChannel.open(lock, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      held.lock();
      SortedMap<String, UserAccount> accounts =
          Files.exists(file) ? UsersFile.read(file) : new TreeMap<>();
      String done = edit(accounts);
      PrivateFiles.replace(file, UsersFile.format(accounts.values()), "rw-------");
      terminal().print(done);
    }
    return ExitCode.DONE;
  }

  protected final UserAccount existing(SortedMap<String, UserAccount> accounts) {
    UserAccount account = accounts.get(name);
    if (account == null) {
      throw new CommandFailure("there is no user '" + name + "' in " + file);
    }
    return account;
  }
}
