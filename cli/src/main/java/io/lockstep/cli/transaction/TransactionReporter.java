package io.lockstep.cli.transaction;

import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.GetTransactionRequest;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Terminal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Waits for a command's transaction as the options say, prints its outcome, and chooses the exit
 * code.
 */
public final class TransactionReporter {
  /**
   * @param patience how long to wait for a device to advance, or null not to wait
   * @param otherSuccess gives a message if the command succeeded without its transaction applying
   */
  record Settings(
      boolean json,
      boolean dryRun,
      @Nullable Duration patience,
      boolean showsProgress,
      Function<Transaction, Optional<String>> otherSuccess) {}

  private final Client client;
  private final Terminal terminal;
  private final Settings settings;

  TransactionReporter(Client client, Terminal terminal, Settings settings) {
    this.client = client;
    this.terminal = terminal;
    this.settings = settings;
  }

  ExitCode report(Transaction made) throws InterruptedException {
    return report(made, json -> {});
  }

  /**
   * @param fields adds the command's own fields to the transaction's JSON
   */
  public ExitCode report(Transaction made, Consumer<Json.ObjectBuilder> fields)
      throws InterruptedException {
    String session = client.session();
    Transaction transaction = await(made);
    transaction.getWarningsList().forEach(terminal::warn);
    printJson(TransactionJson.of(transaction).optional("session", session), fields);
    return conclude(transaction);
  }

  /**
   * Reports that no transaction was needed. That is a success only once the transactions that wrote
   * the values are applied, so a command that is run again after exit code 4 waits for them.
   */
  public ExitCode reportNoChange(List<Long> unfinished, Consumer<Json.ObjectBuilder> fields)
      throws InterruptedException {
    String session = client.session();
    for (long index : unfinished) {
      if (settings.patience == null) {
        terminal.warn(
            "transaction " + index + " wrote these values, and is not yet applied everywhere");
        continue;
      }
      GetTransactionRequest request = GetTransactionRequest.newBuilder().setIndex(index).build();
      Transaction earlier =
          await(client.read(TransactionServiceGrpc.getGetTransactionMethod(), request));
      if (TransactionOutcome.exit(earlier) != ExitCode.DONE) {
        printJson(TransactionJson.of(earlier).optional("session", session), fields);
        return conclude(earlier);
      }
    }
    printJson(TransactionJson.none(settings.dryRun).optional("session", session), fields);
    printText("Nothing to change.");
    return ExitCode.DONE;
  }

  /** Prints a result, unless standard output holds JSON. */
  public void printText(String text) {
    if (!settings.json) {
      terminal.printLines("", text);
    }
  }

  private void printJson(Json.ObjectBuilder json, Consumer<Json.ObjectBuilder> fields) {
    if (settings.json) {
      fields.accept(json);
      json.print(terminal);
    }
  }

  private Transaction await(Transaction transaction) throws InterruptedException {
    if (settings.patience == null) {
      return transaction;
    }
    Consumer<Transaction> each =
        settings.showsProgress && !settings.json && !isRefusedOutright(transaction)
            ? new ProgressPrinter(terminal)
            : step -> {};
    return TransactionFollower.await(client, transaction, settings.patience, each);
  }

  private ExitCode conclude(Transaction transaction) {
    Optional<String> other = settings.otherSuccess.apply(transaction);
    if (other.isPresent()) {
      printText(other.get());
      return ExitCode.DONE;
    }
    ExitCode exit = TransactionOutcome.exit(transaction);
    if (exit == ExitCode.FAILED || (exit == ExitCode.NOT_KNOWN_YET && settings.patience != null)) {
      TransactionOutcome.explain(terminal, transaction);
      return exit;
    }
    if (!settings.json) {
      if (settings.dryRun) {
        DiffPrinter.print(terminal, transaction);
        DiffPrinter.printDeviceSets(terminal, transaction);
      }
      TransactionOutcome.printSuccess(terminal, transaction);
    }
    return ExitCode.DONE;
  }

  private static boolean isRefusedOutright(Transaction transaction) {
    Failure.Cause cause = transaction.getFailure().getCause();
    return cause == Failure.Cause.INVALID || cause == Failure.Cause.CONFLICT;
  }
}
