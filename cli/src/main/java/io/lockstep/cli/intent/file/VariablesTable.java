package io.lockstep.cli.intent.file;

import io.lockstep.cli.files.CsvTable;
import io.lockstep.cli.files.FileError;
import io.lockstep.cli.files.FileErrors;
import io.lockstep.cli.files.FileNode;
import io.lockstep.cli.files.FileSizeLimit;
import io.lockstep.cli.files.InputFile;
import io.lockstep.cli.files.NodeShapes;
import io.lockstep.model.schema.ErrorText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Reads variables from CSV. Each column is a variable, a heading such as {@code bgp.asn} is one
 * inside a map, and an empty cell sets nothing.
 */
final class VariablesTable {
  private static final String NAME = "name";

  private VariablesTable() {}

  /** A line of YAML or JSON can also have "name" between commas, but has a colon too. */
  static boolean hasHeader(String text) {
    return CsvTable.find(
            text, cells -> isHeader(cells) && cells.stream().noneMatch(cell -> cell.contains(":")))
        .isPresent();
  }

  static List<VariablesFile.Layer> read(InputFile file, FileErrors errors) throws FileError {
    CsvTable table =
        CsvTable.find(file.text(), VariablesTable::isHeader)
            .orElseThrow(
                () ->
                    new FileError(
                        1, "there is no header row with the column \"name\" and a variable"));
    checkColumns(table.header());
    Map<String, CsvTable.Row> rowsByName = new HashMap<>();
    List<VariablesFile.Layer> layers = new ArrayList<>();
    for (CsvTable.Row row : table.rows()) {
      errors.check(
          () -> {
            List<FileNode.Member> cells = table.filledCells(row);
            String name = name(row, cells);
            CsvTable.Row earlier = rowsByName.putIfAbsent(name, row);
            if (earlier != null && !earlier.cells().equals(row.cells())) {
              throw new FileError(
                  row.line(),
                  ErrorText.quote(name) + " has other values on line " + earlier.line());
            }
            layers.add(
                new VariablesFile.Layer(
                    name, Map.of(), variables(row.line(), cells), file.at(row.line())));
          });
    }
    return layers;
  }

  private static boolean isHeader(List<String> cells) {
    return cells.size() > 1 && cells.stream().anyMatch(cell -> identifier(cell).equals(NAME));
  }

  private static void checkColumns(CsvTable.Row header) throws FileError {
    Set<List<String>> columns = new HashSet<>();
    Set<List<String>> maps = new HashSet<>();
    for (String heading : header.cells().stream().filter(cell -> !cell.isEmpty()).toList()) {
      List<String> steps = steps(heading);
      FileSizeLimit.requireDepth(header.line(), steps.size());
      steps.set(0, identifier(steps.get(0)));
      IntStream.range(1, steps.size()).forEach(i -> maps.add(steps.subList(0, i)));
      if (!columns.add(steps)) {
        throw new FileError(header.line(), "two columns give " + ErrorText.quote(heading));
      }
    }
    for (List<String> column : columns) {
      if (maps.contains(column)) {
        throw new FileError(
            header.line(),
            ErrorText.quote(String.join(".", column))
                + " is a column, and also a map of other columns");
      }
    }
  }

  private static String name(CsvTable.Row row, List<FileNode.Member> cells) throws FileError {
    for (FileNode.Member cell : cells) {
      if (identifier(cell.name()).equals(NAME)) {
        return NodeShapes.text(cell.value(), "the name");
      }
    }
    throw new FileError(row.line(), "the row has no name");
  }

  /** A column is known by its heading, and also as an identifier: "Mgmt IP" as mgmt_ip. */
  private static FileNode.Mapping variables(int line, List<FileNode.Member> cells) {
    List<FileNode.Mapping> columns = new ArrayList<>();
    for (FileNode.Member cell : cells) {
      if (cell.name().isEmpty()) {
        continue;
      }
      List<String> steps = steps(cell.name());
      FileNode value = cell.value();
      for (int i = steps.size() - 1; i > 0; i--) {
        value = only(line, steps.get(i), value);
      }
      columns.add(only(line, steps.get(0), value));
      columns.add(only(line, identifier(steps.get(0)), value));
    }
    return Variables.merge(columns);
  }

  private static FileNode.Mapping only(int line, String name, FileNode value) {
    return new FileNode.Mapping(line, List.of(new FileNode.Member(line, name, value)));
  }

  private static List<String> steps(String heading) {
    return new ArrayList<>(List.of(heading.split("(?<=\\w)\\.(?=\\w)", -1)));
  }

  private static String identifier(String heading) {
    return NodeShapes.keyword(heading).replace('-', '_');
  }
}
