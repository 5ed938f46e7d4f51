package io.lockstep.cli.transaction;

import io.lockstep.api.v1.ConfirmRequest;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.WholeNumber;
import io.lockstep.cli.terminal.ExitCode;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "confirm",
    description = "Keep a change that was made with --confirm-within.",
    footer = {"Example:", "  lockstep tx confirm 42"})
final class ConfirmCommand extends ClientCommand {
  @Parameters(paramLabel = "INDEX", converter = WholeNumber.class, description = "The transaction.")
  long index;

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    Transaction transaction =
        client.write(
            TransactionServiceGrpc.getConfirmMethod(),
            ConfirmRequest.newBuilder().setIndex(index).build());
    print(
        TransactionJson.of(transaction),
        () -> terminal().print("Transaction " + index + " is confirmed."));
    return ExitCode.DONE;
  }
}
