package io.lockstep.cli.targets;

import io.lockstep.api.v1.AddTargetsRequest;
import io.lockstep.api.v1.AddTargetsResponse;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.cli.client.CallFailed;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.EncodingOption;
import io.lockstep.cli.files.Inventory;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "add",
    description = {
      "Register a device, or all of an inventory or none, and import what each holds.",
      "A target that exists with the same settings is left as it is. With --file, the other options are defaults."
    },
    footer = {
      "Examples:",
      "  lockstep target add device-1 --device 127.0.0.1:20000 --model demo --insecure",
      "  lockstep target add --file examples/inventory.csv"
    })
final class AddCommand extends ClientCommand {
  private static final String NEVER_READ =
      "changes are validated without the values that are there";

  @Parameters(arity = "0..1", paramLabel = "NAME", description = "The new target.")
  @Nullable String name;

  @Option(
      names = {"-f", "--file"},
      paramLabel = "INVENTORY",
      description = "Targets in CSV, YAML or JSON, or - for standard input.")
  @Nullable Path file;

  @Option(names = "--no-import", description = "Do not read the devices.")
  boolean noImport;

  @Mixin EncodingOption encoding = new EncodingOption();
  @Mixin SettingOptions settings = new SettingOptions();

  @Override
  protected ExitCode run(Client client) throws BadInput, IOException, InterruptedException {
    Inventory inventory = inventory();
    inventory.warnings().forEach(terminal()::warn);
    List<AddTargetsResponse.Result> results;
    try {
      AddTargetsRequest request =
          AddTargetsRequest.newBuilder()
              .addAllTargets(inventory.targets())
              .setNoImport(noImport)
              .build();
      results = client.write(TargetServiceGrpc.getAddTargetsMethod(), request).getResultsList();
    } catch (CallFailed failure) {
      CommandFailure explained = explained(failure, "; it is safe to run the command again");
      throw new CommandFailure(
          explained.exit(), inventory.locate(String.valueOf(explained.getMessage())));
    }
    print(
        file == null ? json(results.get(0)) : Json.array(results, AddCommand::json),
        () -> results.forEach(this::printResult));
    warn(results);
    return ExitCode.DONE;
  }

  private Inventory inventory() throws BadInput, IOException {
    TargetSpec given = settings.addTo(TargetSpec.newBuilder()).build();
    if (file != null && name == null && given.getAddress().isEmpty()) {
      return Inventory.read(encoding.read(file), given);
    }
    if (file != null
        || name == null
        || given.getAddress().isEmpty()
        || given.getModel().isEmpty()) {
      throw CommandFailure.usage("give either NAME with --device and --model, or --file");
    }
    return new Inventory(List.of(given.toBuilder().setName(name).build()), Map.of(), List.of());
  }

  private void printResult(AddTargetsResponse.Result result) {
    String target = result.getTarget().getSpec().getName();
    terminal()
        .print(
            (result.getAdded() ? "Added " + target : target + " was there already")
                + (result.hasImported() ? "; " + TargetOutput.describe(result.getImported()) : "")
                + ".");
    if (result.getProbed()) {
      TargetOutput.printProbed(terminal(), result.getTarget().getSpec());
    }
  }

  private void warn(List<AddTargetsResponse.Result> results) {
    List<String> unread = new ArrayList<>();
    for (AddTargetsResponse.Result result : results) {
      String target = result.getTarget().getSpec().getName();
      TargetOutput.warnOfSkipped(terminal(), target, result.getImported());
      String error = result.getImportError();
      if (!error.isEmpty()) {
        terminal().warn(error.startsWith(target + ": ") ? error : target + ": " + error);
      }
      if (!result.getTarget().getImported()) {
        unread.add(target);
      }
    }
    if (!unread.isEmpty()) {
      terminal()
          .warn(
              "not imported: %s. Until 'lockstep import' has run, %s."
                  .formatted(Phrases.abbreviatedList(unread), NEVER_READ));
    }
  }

  private static Json json(AddTargetsResponse.Result result) {
    return TargetOutput.json(result.getTarget())
        .put("added", result.getAdded())
        .put("import", result.hasImported() ? TargetOutput.json(result.getImported()) : Json.NULL)
        .optional("importError", result.getImportError());
  }
}
