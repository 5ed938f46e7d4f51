package io.lockstep.cli.intent;

import io.lockstep.api.v1.IntentResult;
import io.lockstep.api.v1.IntentServiceGrpc;
import io.lockstep.api.v1.RemoveIntentsRequest;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.transaction.ConfirmOption;
import io.lockstep.cli.transaction.SubmittingCommand;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "remove",
    description = {
      "Release all that the intents own, as one transaction.",
      "Each leaf that no other intent owns returns to its value from before, or goes."
    },
    footer = {"Example:", "  lockstep intent remove leaf-base --dry-run"})
final class RemoveCommand extends SubmittingCommand<RemoveIntentsRequest> {
  @Parameters(paramLabel = "NAME", arity = "1..*", description = "The intents.")
  List<String> names = new ArrayList<>();

  @Option(names = "--keep", order = 10, description = "Leave the current values on the targets.")
  boolean keep;

  @Mixin ReviewOptions review = new ReviewOptions();
  @Mixin ConfirmOption confirm = new ConfirmOption();

  @Override
  protected boolean isDryRun() {
    return super.isDryRun() || review.check;
  }

  @Override
  protected boolean showsProgress() {
    return true;
  }

  @Override
  protected RemoveIntentsRequest request(Client client, TransactionOptions.Builder options) {
    return RemoveIntentsRequest.newBuilder()
        .addAllNames(names)
        .setKeep(keep)
        .setPlan(review.digest())
        .setOptions(confirm.addTo(options))
        .build();
  }

  @Override
  protected ExitCode send(Client client, RemoveIntentsRequest request) throws InterruptedException {
    IntentResult result = call(client, IntentServiceGrpc.getRemoveIntentsMethod(), request);
    return IntentOutcome.report(result, reporter(client), review.check);
  }
}
