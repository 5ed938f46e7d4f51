package io.lockstep.cli.fleet;

import io.lockstep.cli.model.ModuleOptions;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.TextFiles;
import io.lockstep.model.yang.DemoModel;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.FleetOptions;
import io.lockstep.simulator.Personality;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "simulate",
    description = {
      "Run simulated devices until Ctrl-C, each a gNMI server on its own port.",
      "'lockstep device' makes them misbehave."
    },
    footer = {"Example:", "  lockstep simulate --count 20 --inventory fleet.csv"})
public final class SimulateCommand extends Subcommand {
  static final int DEFAULT_BASE_PORT = 20_000;
  static final int DEFAULT_CONTROL_PORT = DEFAULT_BASE_PORT - 1;

  @Option(names = "--count", paramLabel = "N", required = true, description = "How many devices.")
  int count;

  @Option(
      names = "--base-port",
      paramLabel = "PORT",
      description =
          "The first device's port (default: " + DEFAULT_BASE_PORT + "); 0 for any free ones.")
  int basePort = DEFAULT_BASE_PORT;

  @Option(
      names = "--control-port",
      paramLabel = "PORT",
      description =
          "For 'lockstep device' (default: "
              + DEFAULT_CONTROL_PORT
              + ", and with another base port any free one).")
  @Nullable Integer controlPort;

  @Option(
      names = "--host",
      paramLabel = "HOST",
      description = "The address to listen on (default: 127.0.0.1).")
  String host = "127.0.0.1";

  @Option(
      names = "--insecure",
      description = "Listen beyond loopback even without TLS and a login.")
  boolean insecure;

  @Option(
      names = "--models",
      paramLabel = "DIR",
      description = "The devices' YANG (default: the built-in model demo).")
  List<Path> folders = new ArrayList<>();

  @Mixin ModuleOptions modules = new ModuleOptions();

  @Option(
      names = {"--personality", "--dialect"},
      paramLabel = "NAME",
      description = "Be as strict as the devices of this dialect (default: lenient).")
  String personality = "lenient";

  @Option(
      names = "--ignore-arbitration",
      description = "Take a Set from any master, as most devices do.")
  boolean ignoreArbitration;

  @Option(
      names = "--inventory",
      paramLabel = "FILE",
      description = "Write the devices to this file, for 'target add --file'.")
  @Nullable Path inventory;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "Serve TLS with this certificate.")
  @Nullable Path certificate;

  @Option(names = "--tls-key", paramLabel = "FILE", description = "Its key.")
  @Nullable Path key;

  @Option(
      names = "--tls-ca",
      paramLabel = "FILE",
      description = "Demand a client certificate from this authority.")
  @Nullable Path ca;

  @Option(names = "--username", paramLabel = "NAME", description = "Demand this user.")
  @Nullable String username;

  @Option(names = "--password-file", paramLabel = "FILE", description = "And this password.")
  @Nullable Path passwordFile;

  @Override
  protected ExitCode run() throws BadInput, IOException, InterruptedException {
    try (Fleet fleet = options().start()) {
      if (inventory != null) {
        FleetInventory.write(
            inventory,
            fleet,
            folders.isEmpty() ? DemoModel.NAME : "",
            Personality.named(personality) == Personality.LENIENT ? "" : personality,
            certificate == null,
            position -> "");
      }
      announce(fleet);
      new CountDownLatch(1).await();
    }
    return ExitCode.DONE;
  }

  private FleetOptions options() throws BadInput, IOException {
    if (count < 1) {
      throw CommandFailure.usage("--count must be at least 1");
    }
    FleetOptions options =
        Fleet.of(count)
            .host(host)
            .basePort(basePort)
            .controlPort(
                Objects.requireNonNullElse(
                    controlPort, basePort == DEFAULT_BASE_PORT ? DEFAULT_CONTROL_PORT : 0))
            .personality(Personality.named(personality));
    if (ignoreArbitration) {
      options.ignoreArbitration();
    }
    if (!folders.isEmpty()) {
      options.model(modules.compile(folders, null, terminal()));
    } else if (modules.isGiven()) {
      throw CommandFailure.usage("--module, --disable-feature and the like need --models");
    }
    secure(options);
    return options;
  }

  private void secure(FleetOptions options) throws BadInput, IOException {
    if (certificate != null && key != null) {
      options.tls(certificate, key, ca);
    } else if (certificate != null || key != null || ca != null) {
      throw CommandFailure.usage("TLS needs both --tls-cert and --tls-key");
    }
    if (username != null && passwordFile != null) {
      options.password(username, TextFiles.read(passwordFile).lines().findFirst().orElse(""));
    } else if (username != null || passwordFile != null) {
      throw CommandFailure.usage("--username and --password-file go together");
    }
    boolean guarded = certificate != null && (ca != null || username != null);
    if (!guarded && !insecure && !InetAddress.getByName(host).isLoopbackAddress()) {
      throw CommandFailure.usage(
          "anyone who reaches "
              + host
              + " could use the devices: give TLS and a login, or --insecure");
    }
  }

  private void announce(Fleet fleet) {
    Device last = fleet.device(count - 1);
    String where =
        fleet.device(0).address()
            + (count == 1 ? "" : basePort == 0 ? " and other ports" : " to " + last.port());
    terminal()
        .print(
            "Simulating %s on %s, until Ctrl-C.".formatted(Phrases.count(count, "device"), where));
    terminal()
        .print(
            "See them with: lockstep device list --fleet " + fleet.controlAddress().orElseThrow());
  }
}
