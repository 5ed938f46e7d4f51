package io.lockstep.cli.intent;

import io.grpc.MethodDescriptor;
import io.lockstep.api.v1.IntentResult;
import io.lockstep.api.v1.IntentServiceGrpc;
import io.lockstep.api.v1.RemoveIntentsRequest;
import io.lockstep.api.v1.StartRolloutRequest;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.cli.client.Client;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "remove",
    description = {
      "Release all that the intents own, as one transaction.",
      "Each leaf that no other intent owns returns to its value from before, or goes."
    },
    footer = {"Example:", "  lockstep intent remove leaf-base --dry-run"})
final class RemoveCommand extends IntentChangeCommand<RemoveIntentsRequest> {
  @Parameters(paramLabel = "NAME", arity = "1..*", description = "The intents.")
  List<String> names = new ArrayList<>();

  @Option(names = "--keep", order = 10, description = "Leave the current values on the targets.")
  boolean keep;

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
  MethodDescriptor<RemoveIntentsRequest, IntentResult> method() {
    return IntentServiceGrpc.getRemoveIntentsMethod();
  }

  @Override
  protected StartRolloutRequest.Builder asRollout(RemoveIntentsRequest request) {
    return StartRolloutRequest.newBuilder().setRemoveIntents(request);
  }
}
