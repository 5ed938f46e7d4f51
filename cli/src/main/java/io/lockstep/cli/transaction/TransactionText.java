package io.lockstep.cli.transaction;

import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.Proposal;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Table;
import io.lockstep.cli.terminal.Terminal;
import io.lockstep.model.Durations;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Formats transactions as text. */
public final class TransactionText {
  private TransactionText() {}

  public static Span status(TransactionStatus status) {
    Style style =
        switch (status) {
          case APPLIED -> Style.GREEN;
          case ABORTED -> Style.RED;
          default -> Style.YELLOW;
        };
    return new Span(style, Phrases.lower(status));
  }

  static List<Proposal> proposals(Transaction transaction) {
    return transaction.getProposalsList().stream()
        .sorted(Comparator.comparing(Proposal::getTarget, Phrases.naturalOrder()))
        .toList();
  }

  /** As in "r1", or "20 targets". */
  static String targets(Transaction transaction) {
    return transaction.getTargetsCount() == 1
        ? transaction.getTargets(0)
        : Phrases.count(transaction.getTargetsCount(), "target");
  }

  static String kind(Transaction transaction) {
    return switch (transaction.getType()) {
      case ROLLBACK -> "rollback of " + transaction.getRefersTo();
      case RESTORE -> "restore to " + transaction.getRefersTo();
      default -> Phrases.lower(transaction.getType());
    };
  }

  static void printList(Terminal terminal, List<Transaction> transactions) {
    Table table = new Table("INDEX", "TYPE", "STATUS", "TARGETS", "CREATED", "USER", "NOTE");
    for (Transaction one : transactions) {
      table.row(
          List.of(
              Span.plain(Long.toString(one.getIndex())),
              Span.plain(
                  kind(one)
                      + (one.getUnchecked() ? ", unchecked" : "")
                      + (one.getForced() ? ", forced" : "")),
              status(one.getStatus()),
              Span.plain(targets(one)),
              Span.plain(Phrases.timeToSecond(one.getCreated())),
              Span.plain(Phrases.orDash(one.getUser())),
              Span.plain(note(one))));
    }
    table.print(terminal);
  }

  static void printWhole(Terminal terminal, Transaction transaction) {
    terminal.print(
        new Span(Style.BOLD, "Transaction " + transaction.getIndex()),
        Span.plain(": " + kind(transaction) + ", "),
        status(transaction.getStatus()));
    facts(transaction).print(terminal, "  ");
    terminal.print("");
    Table phases = new Table("TARGET", "PHASE", "STATE", "TERM", "TIMES", "WAITING FOR");
    for (Proposal proposal : proposals(transaction)) {
      phases.row(
          proposal.getTarget(),
          Phrases.lower(proposal.getPhase()),
          Phrases.lower(proposal.getState()),
          proposal.getTerm() == 0 ? "-" : Long.toString(proposal.getTerm()),
          times(transaction, proposal),
          proposal.getWaitingFor());
    }
    phases.print(terminal);
    terminal.print("");
    DiffPrinter.print(terminal, transaction);
  }

  private static Table facts(Transaction transaction) {
    Table facts = new Table();
    facts.fact("User", transaction.getUser());
    facts.fact("Comment", transaction.getComment());
    facts.fact("Intents", String.join(", ", transaction.getIntentsList()));
    facts.fact("Forced", transaction.getForced() ? "it may write to leaves that intents own" : "");
    facts.fact("Created", Phrases.time(transaction.getCreated()));
    facts.fact("Finished", Phrases.time(transaction.getFinished()));
    facts.fact(
        "Phase",
        Phrases.lower(transaction.getPhase()) + ", " + Phrases.lower(transaction.getState()));
    facts.fact("Isolation", Phrases.lower(transaction.getIsolation()));
    facts.fact(
        "Checks",
        transaction.getUnchecked()
            ? "unchecked: must, when and references were left to the devices"
            : "");
    facts.fact("Apply by", Phrases.time(transaction.getApplyDeadline()));
    facts.fact("Confirm by", Phrases.time(transaction.getConfirmDeadline()));
    facts.fact(
        "Rolled back by",
        transaction.getRolledBackBy() == 0 ? "" : Long.toString(transaction.getRolledBackBy()));
    facts.fact(
        "Rollout", transaction.getRollout() == 0 ? "" : Long.toString(transaction.getRollout()));
    facts.fact("Failure", transaction.getFailure().getMessage());
    return facts;
  }

  /** When each phase ended, counted from the transaction's start. */
  private static String times(Transaction transaction, Proposal proposal) {
    return proposal.getTimesList().stream()
        .filter(time -> time.hasEnd() && time.getPhase() != Phase.INITIALIZE)
        .map(
            time ->
                Phrases.lower(time.getPhase())
                    + " +"
                    + Durations.format(Phrases.between(transaction.getCreated(), time.getEnd())))
        .collect(Collectors.joining(", "));
  }

  private static String note(Transaction transaction) {
    return Stream.of(
            transaction.getComment(),
            transaction.getIntentsCount() == 0
                ? ""
                : "(intent " + Phrases.abbreviatedList(transaction.getIntentsList()) + ")",
            transaction.getRollout() == 0 ? "" : "(rollout " + transaction.getRollout() + ")",
            transaction.hasFailure()
                ? "(" + Phrases.lower(transaction.getFailure().getCause()) + ")"
                : "",
            transaction.getRolledBackBy() == 0
                ? ""
                : "(rolled back by " + transaction.getRolledBackBy() + ")",
            transaction.hasConfirmDeadline()
                ? "(confirm by " + Phrases.timeToSecond(transaction.getConfirmDeadline()) + ")"
                : "")
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining(" "));
  }
}
