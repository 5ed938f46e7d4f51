package io.lockstep.cli.transaction;

import io.lockstep.api.v1.RollbackRequest;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.WholeNumber;
import io.lockstep.cli.terminal.ExitCode;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "rollback",
    description = {
      "Take a change back, as a new transaction.",
      "A change that is not yet applied everywhere is cancelled instead."
    },
    footer = {"Example:", "  lockstep rollback 42 --dry-run"})
public final class RollbackCommand extends SubmittingCommand<RollbackRequest> {
  @Parameters(paramLabel = "INDEX", converter = WholeNumber.class, description = "The change.")
  long index;

  @Option(
      names = "--selective",
      description =
          "Allow a change that is not the latest on its targets, if no later one overlaps it.")
  boolean selective;

  @Override
  protected ExitCode send(Client client, RollbackRequest request) throws InterruptedException {
    return reporter(client)
        .report(call(client, TransactionServiceGrpc.getRollbackMethod(), request));
  }

  @Override
  protected RollbackRequest request(Client client, TransactionOptions.Builder options) {
    return RollbackRequest.newBuilder()
        .setIndex(index)
        .setSelective(selective)
        .setOptions(options)
        .build();
  }

  @Override
  Optional<String> otherSuccess(Transaction transaction) {
    if (transaction.getType() == TransactionType.ROLLBACK
        || !CancelCommand.abortedCleanly(transaction)) {
      return Optional.empty();
    }
    return Optional.of(
        dryRun
            ? "Transaction "
                + index
                + " is not applied everywhere, and would be cancelled. This was a dry run: nothing changed."
            : CancelCommand.abortMessage(transaction));
  }
}
