package io.lockstep.cli.transaction;

import io.lockstep.api.v1.Proposal;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Terminal;
import io.lockstep.model.Durations;
import java.util.List;

/** Reports the outcome of a transaction, and chooses the exit code for it. */
public final class TransactionOutcome {
  private static final int WAITS_SHOWN = 10;

  private TransactionOutcome() {}

  public static ExitCode exit(Transaction transaction) {
    if (transaction.getStatus() == TransactionStatus.APPLIED
        || (transaction.getDryRun() && !transaction.hasFailure())) {
      return ExitCode.DONE;
    }
    return transaction.hasFailure() ? ExitCode.FAILED : ExitCode.NOT_KNOWN_YET;
  }

  /** Prints the result of a successful transaction. */
  public static void printSuccess(Terminal terminal, Transaction transaction) {
    if (transaction.getDryRun()) {
      terminal.print(
          "Valid on "
              + TransactionText.targets(transaction)
              + ". This was a dry run: nothing changed.");
      return;
    }
    String kind =
        transaction.getType() == TransactionType.CHANGE
            ? ""
            : " (" + TransactionText.kind(transaction) + ")";
    String time =
        transaction.hasFinished()
            ? " in "
                + Durations.format(
                    Phrases.between(transaction.getCreated(), transaction.getFinished()))
            : "";
    terminal.print(
        Span.plain("Transaction " + transaction.getIndex() + kind + " "),
        TransactionText.status(transaction.getStatus()),
        Span.plain(" on " + TransactionText.targets(transaction) + time + "."));
    if (transaction.hasConfirmDeadline()) {
      terminal.print(
          "It is rolled back at %s unless you run: lockstep tx confirm %d"
              .formatted(
                  Phrases.timeToSecond(transaction.getConfirmDeadline()), transaction.getIndex()));
    }
  }

  /** Prints why the transaction aborted, or what it waits for, to standard error in any format. */
  public static void explain(Terminal terminal, Transaction transaction) {
    long index = transaction.getIndex();
    if (transaction.hasFailure()) {
      String fate = transaction.hasFinished() ? " aborted" : " is aborting";
      String reason = transaction.getFailure().getMessage();
      terminal.error(
          (transaction.getDryRun() ? "it would be refused" : "transaction " + index + fate)
              + (reason.contains("\n") ? ":\n" : ": ")
              + reason);
      return;
    }
    terminal.note("Transaction " + index + " is committed, and not yet applied everywhere.");
    List<Proposal> waiting =
        TransactionText.proposals(transaction).stream()
            .filter(one -> !one.getWaitingFor().isEmpty())
            .toList();
    waiting.stream()
        .limit(WAITS_SHOWN)
        .forEach(
            one -> terminal.note("  " + one.getTarget() + " waits for " + one.getWaitingFor()));
    if (waiting.size() > WAITS_SHOWN) {
      terminal.note("  and " + (waiting.size() - WAITS_SHOWN) + " more");
    }
    terminal.note(
        "%s Follow it with 'lockstep tx watch %d', or stop it with 'lockstep tx cancel %d'."
            .formatted(outlook(transaction), index, index));
  }

  private static String outlook(Transaction transaction) {
    if (transaction.getPaused()) {
      return "The cluster is paused, and sends nothing until 'lockstep cluster resume'.";
    }
    return transaction.hasApplyDeadline()
        ? "It goes on by itself, and aborts at "
            + Phrases.timeToSecond(transaction.getApplyDeadline())
            + " unless it is applied by then."
        : "It goes on by itself.";
  }
}
