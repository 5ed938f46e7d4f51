package io.lockstep.cli.intent;

import io.lockstep.api.v1.Intent;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Table;
import io.lockstep.cli.terminal.Terminal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Formats intents as text. */
final class IntentText {
  private IntentText() {}

  static void printList(Terminal terminal, List<Intent> intents) {
    Table table = new Table("NAME", "STATUS", "TARGETS", "LEAVES", "TRANSACTION", "USER");
    for (Intent intent : intents) {
      table.row(
          List.of(
              Span.plain(intent.getName()),
              status(intent),
              Span.plain(Integer.toString(intent.getTargetCount())),
              Span.plain(Integer.toString(intent.getLeafCount())),
              Span.plain(Long.toString(intent.getTransaction())),
              Span.plain(Phrases.orDash(intent.getUser()))));
    }
    table.print(terminal);
  }

  /** Targets with the same leaves share one table. */
  static void printWhole(Terminal terminal, Intent intent) {
    terminal.print(
        new Span(Style.BOLD, "Intent " + intent.getName()), Span.plain(": "), status(intent));
    new Table()
        .fact(
            "Owns",
            leaves(intent.getLeafCount())
                + " on "
                + Phrases.count(intent.getTargetCount(), "target"))
        .fact("Transaction", Long.toString(intent.getTransaction()))
        .fact("User", intent.getUser())
        .print(terminal, "  ");
    Map<List<Intent.Leaf>, List<String>> alike = new LinkedHashMap<>();
    intent.getTargetsList().stream()
        .filter(target -> target.getLeavesCount() > 0)
        .sorted(Comparator.comparing(Intent.OnTarget::getTarget, Phrases.naturalOrder()))
        .forEach(
            target ->
                alike
                    .computeIfAbsent(target.getLeavesList(), unused -> new ArrayList<>())
                    .add(target.getTarget()));
    alike.forEach(
        (leaves, targets) -> {
          terminal.print("");
          terminal.print(new Span(Style.BOLD, String.join(", ", targets) + ":"));
          Table table = new Table("PATH", "VALUE", "BEFORE", "NOTE");
          leaves.forEach(leaf -> table.row(row(leaf)));
          table.print(terminal, "  ");
        });
  }

  private static List<Span> row(Intent.Leaf leaf) {
    List<String> notes = new ArrayList<>();
    if (leaf.getOverridden()) {
      notes.add("overridden: " + (leaf.getCurrent().isEmpty() ? "deleted" : leaf.getCurrent()));
    }
    if (leaf.getSharedWithCount() > 0) {
      notes.add("shared with " + String.join(", ", leaf.getSharedWithList()));
    }
    return List.of(
        Span.plain(leaf.getPath()),
        Span.plain(Phrases.orDash(leaf.getValue())),
        Span.plain(Phrases.orDash(leaf.getBefore())),
        new Span(leaf.getOverridden() ? Style.RED : Style.FAINT, String.join("; ", notes)));
  }

  private static Span status(Intent intent) {
    return intent.getOverriddenCount() == 0
        ? new Span(Style.GREEN, "in effect")
        : new Span(Style.RED, "overridden at " + leaves(intent.getOverriddenCount()));
  }

  private static String leaves(int count) {
    return count + (count == 1 ? " leaf" : " leaves");
  }
}
