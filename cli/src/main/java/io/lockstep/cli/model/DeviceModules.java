package io.lockstep.cli.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.grpc.Status;
import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.cli.targets.DeviceOptions;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.Terminal;
import io.lockstep.controller.security.files.SecretReader;
import io.lockstep.model.BadInput;
import io.lockstep.southbound.GnmiConnector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Asks a device, from this process, which modules it implements. */
final class DeviceModules {
  private DeviceModules() {}

  /** The modules with their versions; null if the options name no device. */
  static @Nullable Map<String, String> ask(DeviceOptions options, Terminal terminal)
      throws BadInput {
    TargetSpec device = options.addTo(TargetSpec.newBuilder()).build();
    if (device.getAddress().isEmpty()) {
      if (device.hasSecurity()) {
        throw CommandFailure.usage("the options for a device's connection need --device");
      }
      return null;
    }
    GnmiConnector.check(device);
    SecretReader.checkReferences(device.getSecurity());
    CapabilityResponse answer;
    try (GnmiConnector connector = new GnmiConnector(reference -> secret(reference, terminal))) {
      answer = connector.capabilities(device).join();
    } catch (CompletionException e) {
      Status status = Status.fromThrowable(e);
      throw new CommandFailure(
          "%s does not tell its modules: %s"
              .formatted(
                  device.getAddress(),
                  Objects.requireNonNullElse(status.getDescription(), status.getCode().name())));
    }
    Map<String, String> modules = new TreeMap<>();
    answer
        .getSupportedModelsList()
        .forEach(model -> modules.put(model.getName(), model.getVersion()));
    return modules;
  }

  private static byte[] secret(String reference, Terminal terminal) throws BadInput {
    String name = reference.substring(reference.indexOf(':') + 1);
    String missing = reference + " cannot be read here; this command calls the device itself";
    if (reference.startsWith("env:")) {
      return terminal.variable(name).orElseThrow(() -> new BadInput(missing)).getBytes(UTF_8);
    }
    try {
      return Files.readAllBytes(Path.of(name));
    } catch (IOException e) {
      throw new BadInput(missing);
    }
  }
}
