package io.lockstep.cli.fleet;

import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.lockstep.api.sim.DeviceStatus;
import io.lockstep.cli.client.CallFailed;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.client.ClientSettings;
import io.lockstep.cli.client.ClientTls;
import io.lockstep.cli.client.Credentials;
import io.lockstep.cli.client.RetryTimeouts;
import io.lockstep.cli.command.Addresses;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.OutputFormat;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.cli.terminal.Table;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The base of the commands that call a running simulator. */
abstract class FleetCommand extends Subcommand {
  private static final String DEFAULT_ADDRESS = "127.0.0.1:" + SimulateCommand.DEFAULT_CONTROL_PORT;

  @Option(
      names = {"-a", "--fleet"},
      paramLabel = "HOST:PORT",
      order = 100,
      description =
          "The simulator's control port, or any of its devices (default: LOCKSTEP_FLEET, or "
              + DEFAULT_ADDRESS
              + ").")
  @Nullable String address;

  @Option(
      names = "--format",
      paramLabel = "text|json",
      order = 101,
      description = "Print for people, or for scripts.")
  OutputFormat format = OutputFormat.TEXT;

  @Option(
      names = "--tls-ca",
      paramLabel = "FILE",
      order = 102,
      description = "For a fleet that serves TLS: the authority to trust.")
  @Nullable Path ca;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      order = 103,
      description = "A client certificate.")
  @Nullable Path certificate;

  @Option(names = "--tls-key", paramLabel = "FILE", order = 104, description = "Its key.")
  @Nullable Path key;

  @Option(
      names = "--username",
      paramLabel = "NAME",
      order = 105,
      description = "For a fleet that demands a login.")
  @Nullable String username;

  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      order = 106,
      description = "Its password.")
  @Nullable Path passwordFile;

  final <Q, A> A call(MethodDescriptor<Q, A> method, Q request)
      throws BadInput, IOException, InterruptedException {
    List<String> addresses =
        Addresses.parse(
            Optional.ofNullable(address)
                .or(() -> terminal().variable("LOCKSTEP_FLEET"))
                .orElse(DEFAULT_ADDRESS));
    ClientTls tls =
        ca == null && certificate == null ? null : new ClientTls(ca, certificate, key, null);
    Credentials login =
        username == null || passwordFile == null
            ? Credentials.NONE
            : Credentials.password(
                username, TextFiles.read(passwordFile).lines().findFirst().orElse(""));
    try (Client client =
        new Client(new ClientSettings(addresses, tls, login, RetryTimeouts.DEFAULT))) {
      return client.read(method, request);
    } catch (CallFailed failure) {
      if (failure.code() == Status.Code.UNIMPLEMENTED) {
        throw new CommandFailure(addresses.get(0) + " is no simulator; see --fleet");
      }
      ExitCode exit =
          failure.kind() == CallFailed.Kind.REFUSED ? ExitCode.FAILED : ExitCode.UNREACHABLE;
      throw new CommandFailure(exit, failure.reason().replace("the cluster", "the simulator"));
    }
  }

  final void print(List<DeviceStatus> devices) {
    if (format == OutputFormat.JSON) {
      Json.array(devices, FleetCommand::json).print(terminal());
      return;
    }
    Table table = new Table("DEVICE", "ADDRESS", "UP", "SETS", "FAULTS");
    for (DeviceStatus device : devices) {
      table.row(
          device.getName(),
          device.getAddress(),
          device.getUp() ? "yes" : "no",
          Long.toString(device.getSets()),
          Phrases.orDash(String.join("; ", device.getFaultsList())));
    }
    table.print(terminal());
  }

  static Json.ObjectBuilder json(DeviceStatus device) {
    return Json.object()
        .put("name", device.getName())
        .put("address", device.getAddress())
        .put("up", device.getUp())
        .put("sets", device.getSets())
        .put("emptySets", device.getEmptySets())
        .put("gets", device.getGets())
        .put("failedLogins", device.getFailedLogins())
        .put("faults", Json.strings(device.getFaultsList()));
  }
}
