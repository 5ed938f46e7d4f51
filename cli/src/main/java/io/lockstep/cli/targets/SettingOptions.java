package io.lockstep.cli.targets;

import static io.lockstep.cli.targets.DeviceOptions.set;

import io.lockstep.api.v1.TargetSpec;
import io.lockstep.cli.files.TargetField;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options for a target's settings. Only the settings that are given are changed. */
final class SettingOptions {
  @Mixin DeviceOptions device = new DeviceOptions();

  @Option(names = "--model", paramLabel = "NAME", description = "The device's model.")
  @Nullable String model;

  @Option(
      names = "--dialect",
      paramLabel = "NAME",
      description =
          "auto to probe the device; or generic (default), scalar, eos, srlinux, sros, junos, iosxr or sonic.")
  @Nullable String dialect;

  @Option(
      names = "--dialect-setting",
      paramLabel = "KEY=VALUE",
      description = "Override one setting of the dialect.")
  List<String> dialectSettings = new ArrayList<>();

  @Option(
      names = {"-l", "--label"},
      paramLabel = "KEY=VALUE",
      description = "A label, by which changes can choose targets.")
  List<String> labels = new ArrayList<>();

  @Option(
      names = "--persistent",
      negatable = true,
      description = "The device keeps its configuration over a restart.")
  @Nullable Boolean persistent;

  @Option(
      names = "--drift",
      paramLabel = "POLICY",
      description = "The background check for drift: off (default), report or repair.")
  @Nullable String drift;

  TargetSpec.Builder addTo(TargetSpec.Builder target) {
    set(target, TargetField.MODEL, model);
    set(target, TargetField.DIALECT, dialect);
    set(target, TargetField.DIALECT_SETTINGS, String.join(",", dialectSettings));
    set(target, TargetField.LABELS, String.join(",", labels));
    set(target, TargetField.PERSISTENT, Objects.toString(persistent, null));
    set(target, TargetField.DRIFT, drift);
    return device.addTo(target);
  }
}
