package io.lockstep.cli.transaction;

import io.lockstep.api.v1.Difference;
import io.lockstep.api.v1.OwnershipChange;
import io.lockstep.api.v1.Proposal;
import io.lockstep.api.v1.Transaction;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Terminal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Prints what a transaction changes. Targets with the same changes share one diff. */
public final class DiffPrinter {
  private record Changes(List<Difference> values, List<OwnershipChange> ownership) {}

  private DiffPrinter() {}

  public static void print(Terminal terminal, Transaction transaction) {
    Map<Changes, List<String>> alike = new LinkedHashMap<>();
    for (Proposal proposal : TransactionText.proposals(transaction)) {
      alike
          .computeIfAbsent(
              new Changes(proposal.getDiffList(), proposal.getOwnershipList()),
              changes -> new ArrayList<>())
          .add(proposal.getTarget());
    }
    alike.forEach(
        (changes, targets) -> {
          List<Span> lines = new ArrayList<>();
          lines.add(new Span(Style.BOLD, String.join(", ", targets) + ":"));
          changes.values.forEach(line -> add(lines, line));
          changes.ownership.forEach(line -> add(lines, line));
          if (changes.values.isEmpty()) {
            lines.add(new Span(Style.FAINT, "  no value changes"));
          }
          terminal.printEach(lines);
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

  private static void add(List<Span> lines, Difference line) {
    if (!line.getBefore().isEmpty()) {
      lines.add(new Span(Style.RED, "- " + line.getPath() + ": " + line.getBefore()));
    }
    if (!line.getAfter().isEmpty()) {
      lines.add(new Span(Style.GREEN, "+ " + line.getPath() + ": " + line.getAfter()));
    }
  }

  private static void add(List<Span> lines, OwnershipChange line) {
    String what = "%s by '%s'".formatted(Phrases.lower(line.getKind()), line.getIntent());
    String why = line.getReason().isEmpty() ? "" : ", and stays: " + line.getReason();
    lines.add(new Span(Style.YELLOW, "= " + line.getPath() + ": " + what + why));
  }
}
