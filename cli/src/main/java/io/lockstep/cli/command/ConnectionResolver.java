package io.lockstep.cli.command;

import io.lockstep.cli.client.Client;
import io.lockstep.cli.client.ClientSettings;
import io.lockstep.cli.client.ClientTls;
import io.lockstep.cli.client.Credentials;
import io.lockstep.cli.client.RetryTimeouts;
import io.lockstep.cli.terminal.BooleanWords;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.OutputFormat;
import io.lockstep.cli.terminal.Terminal;
import io.lockstep.model.BadInput;
import io.lockstep.model.Durations;
import io.lockstep.model.input.TextFiles;
import java.io.Console;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Reads the connection settings from the command line and the environment. Options take precedence.
 */
final class ConnectionResolver {
  static final String DEFAULT_ADDRESS = "127.0.0.1:9339";

  private final CommandSpec command;
  private final Terminal terminal;

  ConnectionResolver(CommandSpec command, Terminal terminal) {
    this.command = command;
    this.terminal = terminal;
  }

  OutputFormat format() {
    String format = setting("format").orElse("text");
    return switch (format.toLowerCase(Locale.ROOT)) {
      case "text" -> OutputFormat.TEXT;
      case "json" -> OutputFormat.JSON;
      default -> throw CommandFailure.usage("the format '" + format + "' is neither text nor json");
    };
  }

  Optional<Duration> timeout() {
    return setting("timeout")
        .map(
            text ->
                Durations.parse(text)
                    .filter(time -> !time.isZero())
                    .orElseThrow(
                        () ->
                            CommandFailure.usage(
                                "the timeout '" + text + "' is not a time such as 30s or 5m")));
  }

  ClientSettings settings() throws BadInput {
    List<String> addresses = Addresses.parse(setting("address").orElse(DEFAULT_ADDRESS));
    ClientTls tls = tls();
    Optional<Credentials> credentials = credentials();
    if (credentials.isPresent()
        && tls == null
        && !addresses.stream().allMatch(Addresses::isLoopback)
        && !isOn("allow-plaintext")) {
      throw CommandFailure.usage(
          "the password or token would cross the network in plain text: use --tls, or --allow-plaintext");
    }
    return new ClientSettings(
        addresses,
        tls,
        credentials.orElse(Credentials.NONE),
        timeout().map(RetryTimeouts::of).orElse(RetryTimeouts.DEFAULT));
  }

  private @Nullable ClientTls tls() {
    ClientTls tls =
        new ClientTls(
            file("tls-ca"),
            file("tls-cert"),
            file("tls-key"),
            setting("tls-server-name").orElse(null));
    if ((tls.certificate() == null) != (tls.key() == null)) {
      throw CommandFailure.usage("--tls-cert and --tls-key go together");
    }
    return isOn("tls") || !tls.equals(new ClientTls(null, null, null, null)) ? tls : null;
  }

  private Optional<Credentials> credentials() throws BadInput {
    boolean namesUser = option("username").isPresent();
    boolean namesToken = option("token-file").isPresent();
    Optional<String> username = namesToken && !namesUser ? Optional.empty() : setting("username");
    Optional<String> token = namesUser && !namesToken ? Optional.empty() : secret("token");
    if (username.isPresent() && token.isPresent()) {
      throw CommandFailure.usage("there is both a user name and a token: give one of them");
    }
    if (token.isPresent()) {
      if (!Client.fitsMetadata(token.get().strip())) {
        throw new BadInput("the token has characters that no bearer token has");
      }
      return Optional.of(Credentials.token(token.get().strip()));
    }
    if (username.isEmpty()) {
      if (option("password-file").isPresent()) {
        throw CommandFailure.usage("--password-file needs --username");
      }
      return Optional.empty();
    }
    String password = secret("password").orElseGet(() -> askPassword(username.get()));
    return Optional.of(Credentials.password(username.get(), password));
  }

  /**
   * Reads a secret from a file or a variable. No option takes a secret directly, since any user of
   * the machine can read a command line.
   */
  private Optional<String> secret(String name) throws BadInput {
    Path file = file(name + "-file");
    return file == null
        ? terminal.variable(variable(name))
        : Optional.of(TextFiles.read(file).lines().findFirst().orElse(""));
  }

  private String askPassword(String username) {
    Console console = terminal.isInteractive() ? System.console() : null;
    char[] typed = console == null ? null : console.readPassword("Password for %s: ", username);
    if (typed == null) {
      throw CommandFailure.usage("--username needs LOCKSTEP_PASSWORD or --password-file");
    }
    return new String(typed);
  }

  private boolean isOn(String name) {
    String word = setting(name).orElse("false");
    return BooleanWords.parse(word)
        .orElseThrow(
            () ->
                CommandFailure.usage(
                    variable(name) + " is '" + word + "', and must be true or false"));
  }

  private @Nullable Path file(String name) {
    return setting(name).map(Path::of).orElse(null);
  }

  private Optional<String> setting(String name) {
    return option(name).or(() -> terminal.variable(variable(name)));
  }

  /** Also searches the parent commands: in {@code target list} an option may follow either word. */
  private Optional<String> option(String name) {
    for (CommandSpec level = command; level != null; level = level.parent()) {
      OptionSpec option = level.findOption("--" + name);
      if (option != null && option.getValue() != null) {
        return Optional.of(Objects.toString(option.getValue()));
      }
    }
    return Optional.empty();
  }

  private static String variable(String name) {
    return "LOCKSTEP_" + name.toUpperCase(Locale.ROOT).replace('-', '_');
  }
}
