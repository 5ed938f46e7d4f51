package io.lockstep.cli.transaction;

import io.lockstep.api.v1.GetTransactionRequest;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.ReadLevelOptions;
import io.lockstep.cli.command.WholeNumber;
import io.lockstep.cli.terminal.ExitCode;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "show",
    description = "Show who made a transaction and when, its phases on each target, and its diff.",
    footer = {"Example:", "  lockstep tx show 42"})
final class ShowCommand extends ClientCommand {
  @Parameters(paramLabel = "INDEX", converter = WholeNumber.class, description = "The transaction.")
  long index;

  @Mixin ReadLevelOptions level = new ReadLevelOptions();

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    GetTransactionRequest request =
        GetTransactionRequest.newBuilder().setIndex(index).setDiff(true).build();
    Transaction transaction =
        client.read(TransactionServiceGrpc.getGetTransactionMethod(), request, level.metadata());
    print(
        TransactionJson.of(transaction), () -> TransactionText.printWhole(terminal(), transaction));
    transaction.getWarningsList().forEach(terminal()::warn);
    return ExitCode.DONE;
  }
}
