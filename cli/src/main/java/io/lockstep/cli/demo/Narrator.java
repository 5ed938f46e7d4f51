package io.lockstep.cli.demo;

import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.cli.terminal.Table;
import io.lockstep.cli.terminal.Terminal;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;

/** Prints the demo: its steps, the real commands with their real output, and what was checked. */
final class Narrator {
  private static final String MARGIN = "   ";
  private static final int LINES_SHOWN = 8;
  private static final int WIDTH = 96;

  private final Terminal terminal;
  private final Subcommand.Root program;
  private final Map<String, String> environment;
  private int steps;

  Narrator(Terminal terminal, Subcommand.Root program, Map<String, String> environment) {
    this.terminal = terminal;
    this.program = program;
    this.environment = environment;
  }

  void step(String title) {
    terminal.print("");
    terminal.print(new Span(Style.BOLD, ++steps + ". " + title));
  }

  void say(String text) {
    terminal.print(MARGIN + text);
  }

  void show(Table table) {
    table.print(terminal, MARGIN);
  }

  /** Shows a shell command without running it. */
  void prompt(String line) {
    terminal.print(Span.plain(MARGIN), new Span(Style.CYAN, "$ " + line));
  }

  /** Runs a command as a user would, and fails unless it ends with the expected exit code. */
  void run(ExitCode expected, String... args) {
    echo(args);
    StringWriter output = new StringWriter();
    int code =
        program.execute(new Terminal(output, output, environment, terminal.hasColour()), args);
    List<String> lines = output.toString().lines().toList();
    int shown = lines.size() <= LINES_SHOWN || code != expected.code() ? lines.size() : 2;
    // The command's own terminal has already escaped and coloured these lines.
    lines.subList(0, shown).forEach(line -> terminal.out().print(MARGIN + line + "\n"));
    terminal.out().flush();
    if (shown < lines.size()) {
      terminal.print(
          Span.plain(MARGIN),
          new Span(Style.FAINT, "... and " + (lines.size() - shown) + " more lines"));
    }
    if (code != expected.code()) {
      throw new CommandFailure(
          "'lockstep %s' ended with code %d, not %d".formatted(args[0], code, expected.code()));
    }
  }

  void checked(String fact) {
    terminal.print(Span.plain(MARGIN), new Span(Style.GREEN, "ok"), Span.plain("  " + fact));
  }

  /**
   * Prints a command line. A long line is continued with a backslash, so that it can still be
   * pasted.
   */
  private void echo(String... args) {
    StringBuilder line = new StringBuilder("$ lockstep");
    for (int i = 0; i < args.length; i++) {
      String value = i + 1 < args.length ? quoted(args[i + 1]) : "";
      if (args[i].startsWith("--")
          && line.length() + args[i].length() + value.length() + 4 > WIDTH) {
        terminal.print(Span.plain(MARGIN), new Span(Style.CYAN, line + " \\"));
        line = new StringBuilder("     ");
      }
      line.append(' ').append(quoted(args[i]));
    }
    terminal.print(Span.plain(MARGIN), new Span(Style.CYAN, line.toString()));
  }

  static String quoted(String word) {
    return word.matches("[\\w/.,:=@+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}
