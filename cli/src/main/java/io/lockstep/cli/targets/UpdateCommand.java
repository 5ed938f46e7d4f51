package io.lockstep.cli.targets;

import io.lockstep.api.v1.GetTargetRequest;
import io.lockstep.api.v1.MigrateTargetsRequest;
import io.lockstep.api.v1.MigrateTargetsResponse;
import io.lockstep.api.v1.Target;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.UpdateTargetRequest;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.files.KeyValuePairs;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.model.BadInput;
import io.lockstep.southbound.Dialect;
import io.lockstep.southbound.probe.DialectProbe;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "update",
    description = {
      "Change a target's settings, and keep its history.",
      "What is not given stays. An empty value clears a credential. A new model must fit the configuration, or needs --migrate."
    },
    footer = {
      "Example:",
      "  lockstep target update device-1 --device 192.0.2.7:9339 --label site=ams",
      "  lockstep target update --label site=ams --model eos-4.36 --migrate --dry-run"
    })
final class UpdateCommand extends ClientCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "NAME",
      description = "The target. Without it, --migrate takes all that have the given labels.")
  @Nullable String name;

  @Mixin SettingOptions settings = new SettingOptions();

  @Option(names = "--remove-label", paramLabel = "KEY", description = "Take a label away.")
  List<String> removedLabels = new ArrayList<>();

  @Option(
      names = "--remove-dialect-setting",
      paramLabel = "KEY",
      description = "Go back to the dialect's own value.")
  List<String> removedSettings = new ArrayList<>();

  @Option(
      names = "--migrate",
      description =
          "With --model: drop what the new model has no place for, send nothing, and import the device.")
  boolean migrate;

  @Option(
      names = "--dry-run",
      description = "With --migrate: list what would be dropped, and change nothing.")
  boolean dryRun;

  @Override
  protected ExitCode run(Client client) throws BadInput, InterruptedException {
    if (migrate) {
      return migrate(client);
    }
    if (dryRun) {
      throw CommandFailure.usage("--dry-run needs --migrate");
    }
    if (name == null) {
      throw CommandFailure.usage("give the target's NAME; only --migrate chooses by --label");
    }
    Target before = target(client, name);
    TargetSpec wanted = changed(before);
    boolean same = wanted.equals(before.getSpec());
    Target after =
        same
            ? before
            : client.write(
                TargetServiceGrpc.getUpdateTargetMethod(),
                UpdateTargetRequest.newBuilder().setTarget(wanted).build());
    print(
        TargetOutput.json(after),
        () -> {
          terminal().print(same ? name + " has these settings already." : "Updated " + name + ".");
          if (wanted.getDialect().equals(Dialect.AUTO)) {
            TargetOutput.printProbed(terminal(), after.getSpec());
          }
        });
    return ExitCode.DONE;
  }

  private ExitCode migrate(Client client) throws BadInput, InterruptedException {
    String model = settings.model;
    if (model == null) {
      throw CommandFailure.usage("--migrate needs --model");
    }
    MigrateTargetsRequest.Builder request = MigrateTargetsRequest.newBuilder().setDryRun(dryRun);
    for (Target target : name == null ? labelled(client) : List.of(target(client, name))) {
      request.addTargets(changed(target));
    }
    var method = TargetServiceGrpc.getMigrateTargetsMethod();
    List<MigrateTargetsResponse.Result> results =
        (dryRun ? client.read(method, request.build()) : client.write(method, request.build()))
            .getResultsList();
    MigrationOutput output = new MigrationOutput(terminal(), model, dryRun);
    print(
        name == null ? Json.array(results, output::json) : output.json(results.get(0)),
        () -> results.forEach(output::print));
    results.forEach(output::warn);
    return results.stream().allMatch(result -> result.getError().isEmpty())
        ? ExitCode.DONE
        : ExitCode.FAILED;
  }

  private TargetSpec changed(Target target) {
    TargetSpec.Builder spec = target.getSpec().toBuilder();
    removedLabels.forEach(spec::removeLabels);
    removedSettings.forEach(spec::removeDialectSettings);
    if (Dialect.AUTO.equalsIgnoreCase(settings.dialect)) {
      // A probe keeps the settings that it is given, so remove the settings from an earlier probe.
      DialectProbe.SETTINGS.forEach(spec::removeDialectSettings);
    }
    return settings.addTo(spec).build();
  }

  private static Target target(Client client, String name) throws InterruptedException {
    return client.read(
        TargetServiceGrpc.getGetTargetMethod(),
        GetTargetRequest.newBuilder().setName(name).build());
  }

  private List<Target> labelled(Client client) throws BadInput, InterruptedException {
    // An unset shell variable must not widen a migration to the whole fleet.
    if (settings.labels.isEmpty()
        || settings.labels.stream().anyMatch(label -> label.replaceAll("[,;]", "").isBlank())) {
      throw CommandFailure.usage("give the target's NAME, or choose targets by --label");
    }
    if (settings.device.address != null) {
      throw CommandFailure.usage("--device is one target's address, so it needs a NAME");
    }
    String labels = String.join(",", settings.labels);
    List<Target> targets = ListCommand.targets(client, KeyValuePairs.parse(labels), Map.of());
    if (targets.isEmpty()) {
      throw new CommandFailure(ExitCode.FAILED, "no target has the labels " + labels);
    }
    return targets;
  }
}
