package io.lockstep.cli.files;

import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.TypoHints;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * Reads a table of targets, as a spreadsheet saves it, into the same nodes that YAML would give.
 */
final class CsvInventory {
  private static final String DELIMITERS = ",;\t|";

  /** How many title lines may come before the header row. */
  private static final int MAX_TITLE_LINES = 100;

  private static final int MAX_COLUMNS = 16_384;
  private static final Pattern LABEL = Pattern.compile("(?i)labels?[:.](.+)");

  /** The header row: its line number, its delimiter and its cells. */
  private record Header(int line, char delimiter, List<String> cells) {}

  private record Row(int line, List<String> cells) {}

  private CsvInventory() {}

  static boolean hasHeader(String text) {
    return header(text).isPresent();
  }

  /**
   * @param unused receives the heading of each column that Lockstep ignores, such as a rack number
   */
  static List<FileNode> read(String text, FileErrors errors, Consumer<String> unused)
      throws FileError {
    Header header =
        header(text)
            .orElseThrow(
                () ->
                    new FileError(
                        1, "there is no header row with the columns \"name\" and \"address\""));
    checkColumns(header, unused);
    List<FileNode> targets = new ArrayList<>();
    for (Row row : rows(text, header)) {
      boolean blank = row.cells.stream().allMatch(String::isEmpty);
      if (!blank && !row.cells.get(0).startsWith("#") && !row.cells.equals(header.cells)) {
        errors.check(() -> targets.add(target(header, row)));
      }
    }
    return targets;
  }

  private static Optional<Header> header(String text) {
    List<String> lines = text.lines().limit(MAX_TITLE_LINES + 1).toList();
    for (int i = 0; i < lines.size(); i++) {
      for (int d = 0; d < DELIMITERS.length(); d++) {
        List<String> cells = split(lines.get(i), DELIMITERS.charAt(d));
        List<TargetField> fields =
            cells.stream().flatMap(cell -> TargetField.named(cell).stream()).toList();
        if (fields.contains(TargetField.NAME) && fields.contains(TargetField.ADDRESS)) {
          return Optional.of(new Header(i + 1, DELIMITERS.charAt(d), cells));
        }
      }
    }
    return Optional.empty();
  }

  /** Returns no cells for a line that is not valid CSV, such as a title. */
  private static List<String> split(String line, char delimiter) {
    if (line.chars().filter(c -> c == delimiter).count() > MAX_COLUMNS) {
      return List.of();
    }
    try (CSVParser parser = CSVParser.parse(line, format(delimiter))) {
      return parser.stream().findFirst().map(CsvInventory::cells).orElse(List.of());
    } catch (IOException | UncheckedIOException e) {
      return List.of();
    }
  }

  private static void checkColumns(Header header, Consumer<String> unused) throws FileError {
    Set<TargetField> seen = EnumSet.noneOf(TargetField.class);
    for (String cell : header.cells) {
      Optional<TargetField> field = TargetField.named(cell);
      if (field.isPresent() && !seen.add(field.get())) {
        throw new FileError(header.line, "two columns give the " + field.get().keyword());
      }
      if (field.isEmpty() && !cell.isEmpty() && !LABEL.matcher(cell).matches()) {
        // Ignoring "persistant" would quietly give every target the wrong setting.
        String hint = TypoHints.hint(NodeShapes.keyword(cell), TargetField.keywords());
        if (!hint.isEmpty()) {
          throw new FileError(header.line, "there is no column " + ErrorText.quote(cell) + hint);
        }
        unused.accept(cell);
      }
    }
  }

  private static List<Row> rows(String text, Header header) throws FileError {
    String body = text.lines().skip(header.line).collect(Collectors.joining("\n"));
    List<Row> rows = new ArrayList<>();
    FileSizeLimit size = new FileSizeLimit();
    int line = header.line + 1;
    try (CSVParser parser = CSVParser.parse(body, format(header.delimiter))) {
      for (CSVRecord record : parser) {
        size.add(line, record.size(), 0);
        rows.add(new Row(line, cells(record)));
        line = header.line + (int) parser.getCurrentLineNumber() + 1;
      }
    } catch (IOException | UncheckedIOException e) {
      throw new FileError(line, "a quote is not closed, or text follows its end");
    }
    return rows;
  }

  private static FileNode target(Header header, Row row) throws FileError {
    List<FileNode.Member> members = new ArrayList<>();
    List<FileNode.Member> labels = new ArrayList<>();
    for (int column = 0; column < row.cells.size(); column++) {
      String cell = row.cells.get(column);
      if (cell.isEmpty()) {
        continue;
      }
      if (column >= header.cells.size()) {
        throw new FileError(
            row.line,
            "the row has more cells than the header; a cell that holds %s needs quotes"
                .formatted(ErrorText.quote(String.valueOf(header.delimiter))));
      }
      String heading = header.cells.get(column);
      FileNode value = new FileNode.Scalar(row.line, cell, false);
      Matcher label = LABEL.matcher(heading);
      if (label.matches()) {
        labels.add(
            new FileNode.Member(
                row.line, NodeShapes.trim(label.group(1)).toLowerCase(Locale.ROOT), value));
      } else if (TargetField.named(heading).isPresent()) {
        members.add(new FileNode.Member(row.line, heading, value));
      }
    }
    members.add(new FileNode.Member(row.line, "labels", new FileNode.Mapping(row.line, labels)));
    return new FileNode.Mapping(row.line, members);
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
