package io.lockstep.cli.security;

import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.Terminal;
import io.lockstep.controller.security.authentication.PasswordHash;
import io.lockstep.controller.security.authentication.UserAccount;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.TextFiles;
import java.io.Console;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The options that supply a new password. No flag takes the password itself, since any user of the
 * machine can read a command line.
 */
final class PasswordOptions {
  private static final int MIN_LENGTH = 8;

  /** Not LOCKSTEP_PASSWORD, which may hold the password of whoever runs the command. */
  private static final String VARIABLE = "LOCKSTEP_NEW_PASSWORD";

  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      description =
          "Its first line is the password; - is standard input. Else "
              + VARIABLE
              + " holds it, or it is asked for.")
  @Nullable Path file;

  @Option(names = "--no-password", description = "The user has only a client certificate.")
  boolean none;

  @Nullable PasswordHash hash(Terminal terminal, String user) throws BadInput, IOException {
    if (none && file != null) {
      throw CommandFailure.usage("--no-password cannot go with --password-file");
    }
    if (none || (file == null && !UserAccount.isLocal(user))) {
      return null;
    }
    String password =
        file != null
            ? firstLine(file)
            : terminal.variable(VARIABLE).orElseGet(() -> ask(terminal, user));
    if (password.length() < MIN_LENGTH || password.length() > PasswordHash.MAX_PASSWORD_LENGTH) {
      throw new BadInput(
          "a password must have from "
              + MIN_LENGTH
              + " to "
              + PasswordHash.MAX_PASSWORD_LENGTH
              + " characters");
    }
    return PasswordHash.of(password, PasswordHash.ROUNDS);
  }

  private static String firstLine(Path source) throws BadInput, IOException {
    String text =
        source.toString().equals("-")
            ? TextFiles.decode(System.in.readNBytes(8 * PasswordHash.MAX_PASSWORD_LENGTH))
            : TextFiles.read(source);
    return text.lines().findFirst().orElse("");
  }

  private static String ask(Terminal terminal, String user) {
    Console console = terminal.isInteractive() ? System.console() : null;
    char[] first = console == null ? null : console.readPassword("New password for %s: ", user);
    if (console == null || first == null) {
      throw CommandFailure.usage("give --password-file, " + VARIABLE + " or --no-password");
    }
    if (!Arrays.equals(first, console.readPassword("Once more: "))) {
      throw new CommandFailure("the two passwords differ");
    }
    return new String(first);
  }
}
