package io.lockstep.cli.command;

import io.grpc.Status;
import io.lockstep.cli.client.CallFailed;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.OutputFormat;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import picocli.CommandLine.Mixin;

/** The base of the commands that call a cluster. */
public abstract class ClientCommand extends Subcommand {
  @Mixin ConnectionOptions options = new ConnectionOptions();

  protected abstract ExitCode run(Client client) throws BadInput, IOException, InterruptedException;

  @Override
  protected final ExitCode run() throws BadInput, IOException, InterruptedException {
    // Reject an invalid --format before anything is changed.
    connection().format();
    try (Client client = new Client(connection().settings())) {
      return run(client);
    } catch (CallFailed failure) {
      throw explained(failure, "");
    }
  }

  protected final OutputFormat format() {
    return connection().format();
  }

  protected final boolean printsJson() {
    return format() == OutputFormat.JSON;
  }

  protected final Optional<Duration> timeout() {
    return connection().timeout();
  }

  /** Prints a result in the format that was asked for. */
  protected final void print(Json json, Runnable text) {
    if (printsJson()) {
      json.print(terminal());
    } else {
      text.run();
    }
  }

  /**
   * @param ifUnknown text to append if the call may have taken effect
   */
  protected static CommandFailure explained(CallFailed failure, String ifUnknown) {
    return switch (failure.kind()) {
      case UNREACHABLE -> new CommandFailure(ExitCode.UNREACHABLE, failure.reason());
      case OUTCOME_UNKNOWN ->
          new CommandFailure(ExitCode.NOT_KNOWN_YET, failure.reason() + ifUnknown);
      case REFUSED ->
          new CommandFailure(
              failure.code() == Status.Code.UNAUTHENTICATED
                  ? failure.reason() + " (see --username, --token-file and --tls-cert)"
                  : failure.reason());
    };
  }

  private ConnectionResolver connection() {
    return new ConnectionResolver(spec(), terminal());
  }
}
