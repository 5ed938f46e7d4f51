package io.lockstep.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * A command's standard output (for results), standard error (for everything else) and environment.
 * Thread-safe. Each line is flushed.
 */
public final class Terminal {
  private final PrintWriter out;
  private final PrintWriter err;
  private final Map<String, String> environment;
  private final boolean interactive;

  public Terminal(Writer out, Writer err, Map<String, String> environment, boolean interactive) {
    this.out = new PrintWriter(out);
    this.err = new PrintWriter(err);
    this.environment = Map.copyOf(environment);
    this.interactive = interactive;
  }

  /**
   * The launcher script says whether output is a terminal, since Java's answer varies by release.
   */
  public static Terminal system() {
    return new Terminal(
        new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8),
        new OutputStreamWriter(new FileOutputStream(FileDescriptor.err), UTF_8),
        System.getenv(),
        Boolean.getBoolean("lockstep.terminal") && !"dumb".equals(System.getenv("TERM")));
  }

  /** A variable that is set but empty counts as not set. */
  public Optional<String> variable(String name) {
    return Optional.ofNullable(environment.get(name)).filter(value -> !value.isEmpty());
  }

  public boolean isInteractive() {
    return interactive;
  }

  public boolean hasColour() {
    return interactive && variable("NO_COLOR").isEmpty();
  }

  /** Prints one line of the result. */
  public void print(String line) {
    print(Span.plain(line));
  }

  public void print(Span... spans) {
    print(List.of(spans));
  }

  public void print(List<Span> spans) {
    StringBuilder line = new StringBuilder();
    for (Span span : spans) {
      line.append(shown(span));
    }
    write(line.append('\n').toString());
  }

  /** Prints each span on a line of its own, with one write for all of them. */
  public void printEach(List<Span> lines) {
    StringBuilder text = new StringBuilder();
    lines.forEach(line -> text.append(shown(line)).append('\n'));
    write(text.toString());
  }

  /** Prints a text of several lines, indenting each line. */
  public void printLines(String indent, String text) {
    text.lines().forEach(line -> print(indent + line));
  }

  /** Clears the screen on a terminal, and prints a blank line elsewhere. */
  public void clear() {
    write(interactive ? "\033[H\033[2J" : "\n");
  }

  /** Prints progress or advice to standard error. */
  public void note(String text) {
    report("", text);
  }

  public void warn(String text) {
    report("warning: ", text);
  }

  public void error(String text) {
    report("error: ", text);
  }

  /** The raw writer, for help and other trusted text. It escapes nothing. */
  public PrintWriter out() {
    return out;
  }

  public PrintWriter err() {
    return err;
  }

  private String shown(Span span) {
    return hasColour() ? span.style().paint(span.text()) : span.text();
  }

  private void write(String text) {
    out.print(text);
    // checkError also flushes. A command must stop when its output fails: 'events', for example,
    // would acknowledge events that nobody saw.
    if (out.checkError()) {
      throw new OutputClosed();
    }
  }

  private void report(String label, String text) {
    String indent = "\n" + " ".repeat(label.length());
    err.print(text.lines().map(Span::escaped).collect(Collectors.joining(indent, label, "\n")));
    err.flush();
  }

  /** Thrown when standard output cannot be written, as when the reader of a pipe has exited. */
  public static final class OutputClosed extends RuntimeException {
    private static final long serialVersionUID = 1;

    OutputClosed() {
      super("cannot write to standard output", null, false, false);
    }
  }
}
