package io.lockstep.cli.transaction;

import io.lockstep.api.v1.ListTransactionsRequest;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.ReadLevelOptions;
import io.lockstep.cli.command.WholeNumber;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "list",
    description = "List the newest transactions, the oldest of them first.",
    footer = {"Example:", "  lockstep tx list --target device-1 --limit 10"})
final class ListCommand extends ClientCommand {
  private static final int PAGE = 1000;
  private static final int DEFAULT_TEXT_LIMIT = 100;

  @Option(
      names = {"-t", "--target"},
      paramLabel = "T",
      description = "Only those on this target.")
  String target = "";

  @Option(names = "--unfinished", description = "Only those that are neither applied nor aborted.")
  boolean unfinished;

  @Option(
      names = {"-n", "--limit"},
      paramLabel = "N",
      converter = WholeNumber.class,
      description =
          "How many (default: " + DEFAULT_TEXT_LIMIT + ", and in JSON all that are kept).")
  @Nullable Long limit;

  @Option(
      names = "--before",
      paramLabel = "INDEX",
      converter = WholeNumber.class,
      description = "Only those before this one.")
  long before;

  @Mixin ReadLevelOptions level = new ReadLevelOptions();

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    long wanted =
        Objects.requireNonNullElse(limit, printsJson() ? Long.MAX_VALUE : DEFAULT_TEXT_LIMIT);
    List<Transaction> found = newest(client, wanted);
    print(
        Json.array(found, TransactionJson::of), () -> TransactionText.printList(terminal(), found));
    if (limit == null && found.size() == wanted) {
      terminal().note("These are the newest " + wanted + ". See --limit and --before.");
    }
    return ExitCode.DONE;
  }

  private List<Transaction> newest(Client client, long wanted) throws InterruptedException {
    ListTransactionsRequest.Builder request =
        ListTransactionsRequest.newBuilder()
            .setTarget(target)
            .setUnfinished(unfinished)
            .setBefore(before);
    List<Transaction> found = new ArrayList<>();
    while (found.size() < wanted) {
      request.setLimit((int) Math.min(PAGE, wanted - found.size()));
      List<Transaction> page =
          client
              .read(
                  TransactionServiceGrpc.getListTransactionsMethod(),
                  request.build(),
                  level.metadata())
              .getTransactionsList();
      if (page.isEmpty()) {
        break;
      }
      found.addAll(0, page);
      request.setBefore(page.get(0).getIndex());
    }
    return found;
  }
}
