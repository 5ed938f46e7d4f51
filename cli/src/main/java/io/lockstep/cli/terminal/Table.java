package io.lockstep.cli.terminal;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Rows in aligned columns. */
public final class Table {
  private static final int GAP = 2;

  private final List<List<Span>> rows = new ArrayList<>();

  /** With no headings, the table has no heading row. */
  public Table(String... headings) {
    if (headings.length > 0) {
      rows.add(Stream.of(headings).map(heading -> new Span(Style.BOLD, heading)).toList());
    }
  }

  public Table row(String... cells) {
    return row(Stream.of(cells).map(Span::plain).toList());
  }

  public Table row(List<Span> cells) {
    rows.add(cells);
    return this;
  }

  /** Adds a name and its text, with a row for each line. An empty text adds nothing. */
  public Table fact(String name, String text) {
    List<String> lines = text.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      row(i == 0 ? name : "", lines.get(i));
    }
    return this;
  }

  public void print(Terminal terminal) {
    print(terminal, "");
  }

  public void print(Terminal terminal, String indent) {
    int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
    for (List<Span> row : rows) {
      for (int column = 0; column < row.size(); column++) {
        widths[column] = Math.max(widths[column], row.get(column).width());
      }
    }
    for (List<Span> row : rows) {
      List<Span> line = new ArrayList<>(List.of(Span.plain(indent)));
      int padding = 0;
      for (int column = 0; column < row.size(); column++) {
        Span cell = row.get(column);
        if (!cell.text().isEmpty()) {
          line.add(Span.plain(" ".repeat(padding)));
          line.add(cell);
          padding = 0;
        }
        padding += widths[column] - cell.width() + GAP;
      }
      terminal.print(line);
    }
  }
}
