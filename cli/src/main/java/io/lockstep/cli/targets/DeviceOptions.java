package io.lockstep.cli.targets;

import io.lockstep.api.v1.TargetSpec;
import io.lockstep.cli.files.TargetField;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.model.BadInput;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how to connect to a device. */
public final class DeviceOptions {
  @Option(
      names = "--device",
      paramLabel = "HOST:PORT",
      description = "Where the device serves gNMI.")
  @Nullable String address;

  @Option(
      names = "--insecure",
      negatable = true,
      description = "Speak plain text to the device, not TLS.")
  @Nullable Boolean insecure;

  @Option(
      names = "--skip-verify",
      negatable = true,
      description = "Trust whatever certificate the device shows.")
  @Nullable Boolean skipVerify;

  @Option(
      names = "--device-ca",
      paramLabel = "REF",
      description =
          "The authorities to trust for the device. A REF is file:PATH or env:NAME, where the device is called from.")
  @Nullable String ca;

  @Option(
      names = "--device-server-name",
      paramLabel = "NAME",
      description = "The name to expect in the device's certificate.")
  @Nullable String serverName;

  @Option(
      names = "--device-cert",
      paramLabel = "REF",
      description = "A client certificate for the device.")
  @Nullable String certificate;

  @Option(names = "--device-key", paramLabel = "REF", description = "Its key.")
  @Nullable String key;

  @Option(names = "--device-username", paramLabel = "NAME", description = "The user on the device.")
  @Nullable String username;

  @Option(names = "--device-password", paramLabel = "REF", description = "Its password.")
  @Nullable String password;

  public TargetSpec.Builder addTo(TargetSpec.Builder target) {
    set(target, TargetField.ADDRESS, address);
    set(target, TargetField.INSECURE, Objects.toString(insecure, null));
    set(target, TargetField.SKIP_VERIFY, Objects.toString(skipVerify, null));
    set(target, TargetField.CA, ca);
    set(target, TargetField.SERVER_NAME, serverName);
    set(target, TargetField.CERTIFICATE, certificate);
    set(target, TargetField.KEY, key);
    set(target, TargetField.USERNAME, username);
    set(target, TargetField.PASSWORD, password);
    return target;
  }

  static void set(TargetSpec.Builder target, TargetField field, @Nullable String text) {
    try {
      if (text != null) {
        field.set(target, text);
      }
    } catch (BadInput bad) {
      throw CommandFailure.usage(String.valueOf(bad.getMessage()));
    }
  }
}
