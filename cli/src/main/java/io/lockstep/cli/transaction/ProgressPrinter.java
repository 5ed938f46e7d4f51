package io.lockstep.cli.transaction;

import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.Proposal;
import io.lockstep.api.v1.Transaction;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Terminal;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Prints each step of each device once, while a transaction runs. */
final class ProgressPrinter implements Consumer<Transaction> {
  private final Terminal terminal;
  private final Map<String, String> lastPrinted = new HashMap<>();

  ProgressPrinter(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void accept(Transaction transaction) {
    int width = transaction.getTargetsList().stream().mapToInt(String::length).max().orElse(0);
    for (Proposal proposal : TransactionText.proposals(transaction)) {
      Span step = step(proposal);
      String target = proposal.getTarget();
      if (step != null && !step.text().equals(lastPrinted.put(target, step.text()))) {
        terminal.print(
            Span.plain("  " + target + " ".repeat(Math.max(0, width - target.length()) + 2)), step);
      }
    }
  }

  /** Returns null for a step that is not worth a line, such as a Set that is still in flight. */
  private static @Nullable Span step(Proposal proposal) {
    if (proposal.getState() == PhaseState.FAILED) {
      return new Span(Style.RED, "failed in " + Phrases.lower(proposal.getPhase()));
    }
    if (proposal.getState() == PhaseState.COMPLETE && proposal.getPhase() == Phase.APPLY) {
      return new Span(Style.GREEN, "applied");
    }
    if (proposal.getState() == PhaseState.COMPLETE && proposal.getPhase() == Phase.ABORT) {
      return new Span(Style.RED, "aborted");
    }
    String wait = proposal.getWaitingFor();
    return wait.isEmpty() || wait.equals("the device") || wait.equals("the device's restore")
        ? null
        : new Span(Style.YELLOW, "waits for " + wait);
  }
}
