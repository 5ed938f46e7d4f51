package io.lockstep.cli.transaction;

import io.lockstep.api.v1.ListTransactionsRequest;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.PagingOptions;
import io.lockstep.cli.command.ReadLevelOptions;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "list",
    description = "List the newest transactions, the oldest of them first.",
    footer = {"Example:", "  lockstep tx list --target device-1 --limit 10"})
final class ListCommand extends ClientCommand {
  @Option(
      names = {"-t", "--target"},
      paramLabel = "T",
      description = "Only those on this target.")
  String target = "";

  @Option(names = "--unfinished", description = "Only those that are neither applied nor aborted.")
  boolean unfinished;

  @Mixin PagingOptions paging = new PagingOptions();
  @Mixin ReadLevelOptions level = new ReadLevelOptions();

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    ListTransactionsRequest.Builder request =
        ListTransactionsRequest.newBuilder().setTarget(target).setUnfinished(unfinished);
    List<Transaction> found =
        paging.newest(
            format(),
            Transaction::getIndex,
            (before, limit) ->
                client
                    .read(
                        TransactionServiceGrpc.getListTransactionsMethod(),
                        request.setBefore(before).setLimit(limit).build(),
                        level.metadata())
                    .getTransactionsList());
    print(
        Json.array(found, TransactionJson::of), () -> TransactionText.printList(terminal(), found));
    paging.noteIfCut(terminal(), format(), found);
    return ExitCode.DONE;
  }
}
