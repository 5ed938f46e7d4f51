package io.lockstep.cli.files;

import io.lockstep.model.schema.ErrorText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * A table as a spreadsheet saves it: with any common delimiter, titles above the header, and blank
 * rows, comments or the header again between the rows.
 */
public final class CsvTable {
  private static final String DELIMITERS = ",;\t|";

  /** How many title lines may come before the header row. */
  private static final int MAX_TITLE_LINES = 100;

  private static final int MAX_COLUMNS = 16_384;

  /** A row's line number and its trimmed cells. */
  public record Row(int line, List<String> cells) {}

  private final String text;
  private final char delimiter;
  private final Row header;

  private CsvTable(String text, char delimiter, Row header) {
    this.text = text;
    this.delimiter = delimiter;
    this.header = header;
  }

  /** Finds the first line whose cells, with one of the delimiters, are a header. */
  public static Optional<CsvTable> find(String text, Predicate<List<String>> isHeader) {
    List<String> lines = text.lines().limit(MAX_TITLE_LINES + 1).toList();
    for (int i = 0; i < lines.size(); i++) {
      for (int d = 0; d < DELIMITERS.length(); d++) {
        List<String> cells = split(lines.get(i), DELIMITERS.charAt(d));
        if (isHeader.test(cells)) {
          return Optional.of(new CsvTable(text, DELIMITERS.charAt(d), new Row(i + 1, cells)));
        }
      }
    }
    return Optional.empty();
  }

  public Row header() {
    return header;
  }

  /** Returns the rows that hold data. */
  public List<Row> rows() throws FileError {
    String body = text.lines().skip(header.line).collect(Collectors.joining("\n"));
    List<Row> rows = new ArrayList<>();
    FileSizeLimit size = new FileSizeLimit();
    int line = header.line + 1;
    try (CSVParser parser = CSVParser.parse(body, format(delimiter))) {
      for (CSVRecord record : parser) {
        size.add(line, record.size(), 0);
        List<String> cells = cells(record);
        boolean blank = cells.stream().allMatch(String::isEmpty);
        if (!blank && !cells.get(0).startsWith("#") && !cells.equals(header.cells)) {
          rows.add(new Row(line, cells));
        }
        line = header.line + (int) parser.getCurrentLineNumber() + 1;
      }
    } catch (IOException | UncheckedIOException e) {
      throw new FileError(line, "a quote is not closed, or text follows its end");
    }
    return rows;
  }

  /** Returns a row's cells that are not empty, each named by its column's heading. */
  public List<FileNode.Member> filledCells(Row row) throws FileError {
    List<FileNode.Member> filled = new ArrayList<>();
    for (int column = 0; column < row.cells.size(); column++) {
      String cell = row.cells.get(column);
      if (cell.isEmpty()) {
        continue;
      }
      if (column >= header.cells.size()) {
        throw new FileError(
            row.line,
            "the row has more cells than the header; a cell that holds %s needs quotes"
                .formatted(ErrorText.quote(String.valueOf(delimiter))));
      }
      filled.add(
          new FileNode.Member(
              row.line,
              header.cells.get(column),
              new FileNode.Scalar(row.line, cell, FileNode.Form.PLAIN)));
    }
    return filled;
  }

  /** Returns no cells for a line that is not valid CSV, such as a title. */
  private static List<String> split(String line, char delimiter) {
    if (line.chars().filter(c -> c == delimiter).count() > MAX_COLUMNS) {
      return List.of();
    }
    try (CSVParser parser = CSVParser.parse(line, format(delimiter))) {
      return parser.stream().findFirst().map(CsvTable::cells).orElse(List.of());
    } catch (IOException | UncheckedIOException e) {
      return List.of();
    }
  }

  private static List<String> cells(CSVRecord record) {
    return record.stream().map(NodeShapes::trim).toList();
  }

  private static CSVFormat format(char delimiter) {
    return CSVFormat.DEFAULT
        .builder()
        .setDelimiter(delimiter)
        .setIgnoreEmptyLines(false)
        .setIgnoreSurroundingSpaces(true)
        .get();
  }
}
