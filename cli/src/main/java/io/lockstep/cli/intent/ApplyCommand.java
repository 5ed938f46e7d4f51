package io.lockstep.cli.intent;

import io.grpc.MethodDescriptor;
import io.lockstep.api.v1.ApplyIntentsRequest;
import io.lockstep.api.v1.IntentResult;
import io.lockstep.api.v1.IntentServiceGrpc;
import io.lockstep.api.v1.ListTargetsRequest;
import io.lockstep.api.v1.StartRolloutRequest;
import io.lockstep.api.v1.Target;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.files.InputFile;
import io.lockstep.cli.intent.file.IntentDefinition;
import io.lockstep.cli.intent.file.IntentFiles;
import io.lockstep.cli.intent.file.IntentRenderer;
import io.lockstep.cli.intent.file.VariablesFile;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "apply",
    description = {
      "Make the targets hold what the intents name, and release what they no longer name.",
      "All the intents change in one transaction. If nothing would change, there is none."
    },
    footer = {
      "Example:",
      "  lockstep intent apply examples/intents --vars examples/intents/vars.yaml --dry-run"
    })
final class ApplyCommand extends IntentChangeCommand<ApplyIntentsRequest> {
  @Parameters(
      paramLabel = "FILE|DIR",
      arity = "1..*",
      description = "Intents in YAML or JSON, folders of them, or - for standard input.")
  List<Path> paths = new ArrayList<>();

  @Option(
      names = "--vars",
      paramLabel = "FILE",
      order = 10,
      description = "Variables in YAML, JSON or CSV. A later file wins over an earlier one.")
  List<Path> variables = new ArrayList<>();

  @Option(
      names = "--prune",
      order = 11,
      description = "Release the targets that an intent no longer selects.")
  boolean prune;

  @Option(
      names = "--adopt",
      order = 12,
      description =
          "Forget the values from before the intents, so that releasing a leaf deletes it.")
  boolean adopt;

  @Override
  protected ApplyIntentsRequest request(Client client, TransactionOptions.Builder options)
      throws BadInput, IOException, InterruptedException {
    String digest = review.digest();
    if (Stream.concat(paths.stream(), variables.stream())
        .anyMatch(path -> path.toString().isEmpty())) {
      throw CommandFailure.usage("a file's name is empty; the current folder is .");
    }
    if (Stream.concat(paths.stream(), variables.stream()).filter(Path.of("-")::equals).count()
        > 1) {
      throw CommandFailure.usage("standard input can hold only one of the files");
    }
    List<InputFile> files = new ArrayList<>();
    for (Path path : IntentFiles.find(paths, variables)) {
      files.add(encoding.read(path));
    }
    List<IntentDefinition> intents = IntentFiles.read(files);
    List<VariablesFile> variablesFiles = new ArrayList<>();
    for (Path path : variables) {
      variablesFiles.add(VariablesFile.read(encoding.read(path)));
    }
    IntentRenderer renderer = new IntentRenderer(fleet(client), variablesFiles);
    renderer.warnings().forEach(terminal()::warn);
    return ApplyIntentsRequest.newBuilder()
        .addAllIntents(renderer.render(intents))
        .setOptions(confirm.addTo(options))
        .setPlan(digest)
        .setPrune(prune)
        .setAdopt(adopt)
        .build();
  }

  @Override
  MethodDescriptor<ApplyIntentsRequest, IntentResult> method() {
    return IntentServiceGrpc.getApplyIntentsMethod();
  }

  @Override
  protected StartRolloutRequest.Builder asRollout(ApplyIntentsRequest request) {
    return StartRolloutRequest.newBuilder().setIntents(request);
  }

  private static List<TargetSpec> fleet(Client client) throws InterruptedException {
    return client
        .read(TargetServiceGrpc.getListTargetsMethod(), ListTargetsRequest.getDefaultInstance())
        .getTargetsList()
        .stream()
        .map(Target::getSpec)
        .toList();
  }
}
