package io.lockstep.cli.transaction;

import io.lockstep.api.v1.RestoreRequest;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.WholeNumber;
import io.lockstep.cli.terminal.ExitCode;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "restore",
    description = "Bring targets back to their state after a transaction, as a new one.",
    footer = {"Example:", "  lockstep restore 42 --target device-1"})
public final class RestoreCommand extends SubmittingCommand<RestoreRequest> {
  @Parameters(
      paramLabel = "INDEX",
      converter = WholeNumber.class,
      description = "The transaction to go back to.")
  long index;

  @Option(
      names = {"-t", "--target"},
      paramLabel = "T",
      split = ",",
      description = "A name or a glob (default: every target that has changed since).")
  List<String> targets = new ArrayList<>();

  @Mixin ConfirmOption confirm = new ConfirmOption();

  @Override
  protected ExitCode send(Client client, RestoreRequest request) throws InterruptedException {
    return reporter(client)
        .report(call(client, TransactionServiceGrpc.getRestoreMethod(), request));
  }

  @Override
  protected RestoreRequest request(Client client, TransactionOptions.Builder options) {
    return RestoreRequest.newBuilder()
        .setIndex(index)
        .addAllTargets(targets)
        .setOptions(confirm.addTo(options))
        .build();
  }
}
