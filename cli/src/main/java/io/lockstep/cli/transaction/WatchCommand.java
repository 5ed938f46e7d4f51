package io.lockstep.cli.transaction;

import io.lockstep.api.v1.GetTransactionRequest;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.client.ResumableStream;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.WholeNumber;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Span;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "watch",
    description = {
      "Follow one transaction to its end, or all of them until Ctrl-C.",
      "With an index the exit code is that transaction's. JSON comes one object a line."
    },
    footer = {"Example:", "  lockstep tx watch 42"})
final class WatchCommand extends ClientCommand {
  private static final Duration NO_END = Duration.ofDays(36_500);

  @Parameters(
      arity = "0..1",
      paramLabel = "INDEX",
      converter = WholeNumber.class,
      description = "The transaction.")
  @Nullable Long index;

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    return index == null ? watchAll(client) : watchOne(client, index);
  }

  private ExitCode watchOne(Client client, long wanted) throws InterruptedException {
    Transaction start =
        client.read(
            TransactionServiceGrpc.getGetTransactionMethod(),
            GetTransactionRequest.newBuilder().setIndex(wanted).build());
    Consumer<Transaction> each =
        printsJson()
            ? step -> TransactionJson.of(step).printOnOneLine(terminal())
            : new ProgressPrinter(terminal());
    Transaction end = TransactionFollower.await(client, start, timeout().orElse(NO_END), each);
    ExitCode exit = TransactionOutcome.exit(end);
    if (exit != ExitCode.DONE) {
      TransactionOutcome.explain(terminal(), end);
    } else if (!printsJson()) {
      TransactionOutcome.printSuccess(terminal(), end);
    }
    return exit;
  }

  private ExitCode watchAll(Client client) throws InterruptedException {
    try (ResumableStream<Transaction> stream = TransactionFollower.watch(client, 0)) {
      for (Transaction step = stream.next(); step != null; step = stream.next()) {
        if (printsJson()) {
          TransactionJson.of(step).printOnOneLine(terminal());
        } else {
          terminal()
              .print(
                  Span.plain(
                      step.getIndex()
                          + "  "
                          + TransactionText.kind(step)
                          + " on "
                          + TransactionText.targets(step)
                          + "  "),
                  TransactionText.status(step.getStatus()));
        }
      }
    }
    return ExitCode.DONE;
  }
}
