package io.lockstep.cli.transaction;

import io.lockstep.api.v1.CancelRequest;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.WholeNumber;
import io.lockstep.cli.terminal.ExitCode;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "cancel",
    description =
        "Abort a transaction that waits for a device, and restore the devices that took it.",
    footer = {"Example:", "  lockstep tx cancel 42"})
final class CancelCommand extends ClientCommand {
  @Parameters(paramLabel = "INDEX", converter = WholeNumber.class, description = "The transaction.")
  long index;

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    Transaction transaction =
        client.write(
            TransactionServiceGrpc.getCancelMethod(),
            CancelRequest.newBuilder().setIndex(index).build());
    if (printsJson()) {
      TransactionJson.of(transaction).print(terminal());
    }
    if (!abortedCleanly(transaction)) {
      TransactionOutcome.explain(terminal(), transaction);
      return transaction.hasFinished() ? ExitCode.FAILED : ExitCode.NOT_KNOWN_YET;
    }
    if (!printsJson()) {
      terminal().printLines("", abortMessage(transaction));
    }
    return ExitCode.DONE;
  }

  /** Whether the transaction has aborted and left nothing behind on any device. */
  static boolean abortedCleanly(Transaction transaction) {
    return transaction.hasFailure()
        && (transaction.hasFinished() || transaction.getDryRun())
        && transaction.getFailure().getLeftoversCount() == 0;
  }

  static String abortMessage(Transaction transaction) {
    return "Transaction "
        + transaction.getIndex()
        + " aborted: "
        + transaction.getFailure().getMessage();
  }
}
