package io.lockstep.cli.transaction;

import io.lockstep.api.v1.Difference;
import io.lockstep.api.v1.Proposal;
import io.lockstep.api.v1.Transaction;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Terminal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Prints what a transaction changes. Targets with the same changes share one diff. */
public final class DiffPrinter {
  private DiffPrinter() {}

  public static void print(Terminal terminal, Transaction transaction) {
    Map<List<Difference>, List<String>> alike = new LinkedHashMap<>();
    for (Proposal proposal : TransactionText.proposals(transaction)) {
      alike
          .computeIfAbsent(proposal.getDiffList(), diff -> new ArrayList<>())
          .add(proposal.getTarget());
    }
    alike.forEach(
        (diff, targets) -> {
          terminal.print(new Span(Style.BOLD, String.join(", ", targets) + ":"));
          diff.forEach(line -> print(terminal, line));
          if (diff.isEmpty()) {
            terminal.print(new Span(Style.FAINT, "  no value changes"));
          }
        });
  }

  static void printDeviceSets(Terminal terminal, Transaction transaction) {
    for (Proposal proposal : TransactionText.proposals(transaction)) {
      for (String set : proposal.getDeviceSetsList()) {
        terminal.print(new Span(Style.BOLD, proposal.getTarget() + " would be sent:"));
        terminal.printLines("  ", set);
      }
    }
  }

  private static void print(Terminal terminal, Difference line) {
    if (!line.getBefore().isEmpty()) {
      terminal.print(new Span(Style.RED, "- " + line.getPath() + ": " + line.getBefore()));
    }
    if (!line.getAfter().isEmpty()) {
      terminal.print(new Span(Style.GREEN, "+ " + line.getPath() + ": " + line.getAfter()));
    }
  }
}
