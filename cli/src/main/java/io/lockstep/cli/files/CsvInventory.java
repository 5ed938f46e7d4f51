package io.lockstep.cli.files;

import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.TypoHints;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads a table of targets, as a spreadsheet saves it, into the same nodes that YAML would give.
 */
final class CsvInventory {
  private static final Pattern LABEL = Pattern.compile("(?i)labels?[:.](.+)");

  private CsvInventory() {}

  static boolean hasHeader(String text) {
    return table(text).isPresent();
  }

  /**
   * @param unused receives the heading of each column that Lockstep ignores, such as a rack number
   */
  static List<FileNode> read(String text, FileErrors errors, Consumer<String> unused)
      throws FileError {
    CsvTable table =
        table(text)
            .orElseThrow(
                () ->
                    new FileError(
                        1, "there is no header row with the columns \"name\" and \"address\""));
    checkColumns(table.header(), unused);
    List<FileNode> targets = new ArrayList<>();
    for (CsvTable.Row row : table.rows()) {
      errors.check(() -> targets.add(target(row.line(), table.filledCells(row))));
    }
    return targets;
  }

  private static Optional<CsvTable> table(String text) {
    return CsvTable.find(
        text,
        cells -> {
          List<TargetField> fields =
              cells.stream().flatMap(cell -> TargetField.named(cell).stream()).toList();
          return fields.contains(TargetField.NAME) && fields.contains(TargetField.ADDRESS);
        });
  }

  private static void checkColumns(CsvTable.Row header, Consumer<String> unused) throws FileError {
    Set<TargetField> seen = EnumSet.noneOf(TargetField.class);
    for (String cell : header.cells()) {
      Optional<TargetField> field = TargetField.named(cell);
      if (field.isPresent() && !seen.add(field.get())) {
        throw new FileError(header.line(), "two columns give the " + field.get().keyword());
      }
      if (field.isEmpty() && !cell.isEmpty() && !LABEL.matcher(cell).matches()) {
        // Ignoring "persistant" would quietly give every target the wrong setting.
        String hint = TypoHints.hint(NodeShapes.keyword(cell), TargetField.keywords());
        if (!hint.isEmpty()) {
          throw new FileError(header.line(), "there is no column " + ErrorText.quote(cell) + hint);
        }
        unused.accept(cell);
      }
    }
  }

  private static FileNode target(int line, List<FileNode.Member> cells) {
    List<FileNode.Member> members = new ArrayList<>();
    List<FileNode.Member> labels = new ArrayList<>();
    for (FileNode.Member cell : cells) {
      Matcher label = LABEL.matcher(cell.name());
      if (label.matches()) {
        labels.add(
            new FileNode.Member(
                line, NodeShapes.trim(label.group(1)).toLowerCase(Locale.ROOT), cell.value()));
      } else if (TargetField.named(cell.name()).isPresent()) {
        members.add(cell);
      }
    }
    members.add(new FileNode.Member(line, "labels", new FileNode.Mapping(line, labels)));
    return new FileNode.Mapping(line, members);
  }
}
