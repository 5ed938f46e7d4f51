package io.lockstep.cli.transaction;

import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.StartRolloutRequest;
import io.lockstep.api.v1.TargetEdits;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.files.ChangeFile;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "apply",
    description = {
      "Make the change in a YAML or JSON file, as one transaction or in waves.",
      "For a file that names no targets, such as gnmic's set request files, give --target or --label."
    },
    footer = {"Example:", "  lockstep apply examples/change.yaml --dry-run"})
public final class ApplyCommand extends ChangeCommand<ChangeRequest> {
  @Parameters(paramLabel = "FILE", description = "The change, or - for standard input.")
  Path file = Path.of("-");

  @Mixin TargetSelector selector = new TargetSelector();
  @Mixin ForceOption force = new ForceOption();

  @Override
  protected ExitCode sendAtOnce(Client client, ChangeRequest request) throws InterruptedException {
    return reporter(client).report(call(client, TransactionServiceGrpc.getChangeMethod(), request));
  }

  @Override
  protected StartRolloutRequest.Builder asRollout(ChangeRequest change) {
    return StartRolloutRequest.newBuilder().setChange(change);
  }

  @Override
  protected boolean showsProgress() {
    return true;
  }

  @Override
  protected ChangeRequest request(Client client, TransactionOptions.Builder options)
      throws BadInput, IOException {
    ChangeFile change = ChangeFile.read(encoding.read(file));
    ChangeRequest.Builder request = ChangeRequest.newBuilder();
    for (TargetEdits group : change.changes()) {
      boolean chooses = group.getTargetsCount() > 0 || group.getLabelsCount() > 0;
      if (chooses && selector.isGiven()) {
        // Refuse both together: some users would expect the option to narrow the file's targets,
        // and others to replace them.
        throw CommandFailure.usage(
            group.getSource()
                + ": the file names its own targets, so leave out --target and --label");
      }
      if (!chooses && !selector.isGiven()) {
        throw CommandFailure.usage(
            group.getSource()
                + ": the change names no targets: add \"targets\" or \"labels\", or give --target");
      }
      request.addChanges(selector.addTo(group.toBuilder()));
    }
    if (options.getComment().isEmpty()) {
      options.setComment(change.comment());
    }
    return request.setOptions(confirm.addTo(force.addTo(options))).build();
  }
}
