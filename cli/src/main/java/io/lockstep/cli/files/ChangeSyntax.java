package io.lockstep.cli.files;

import io.lockstep.api.v1.Edit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** How change files and the files like them write targets, labels, paths and values. */
public final class ChangeSyntax {
  private ChangeSyntax() {}

  /** Reads the key {@code targets}: names or globs, in a list or separated by commas. */
  public static List<String> targets(FileNode value) throws FileError {
    List<String> names = new ArrayList<>();
    for (FileNode one : NodeShapes.list(value)) {
      Stream.of(NodeShapes.text(one, "a target").split(",", -1))
          .map(NodeShapes::trim)
          .filter(name -> !name.isEmpty())
          .forEach(names::add);
    }
    if (names.isEmpty()) {
      throw emptySelection(value, "targets");
    }
    return names;
  }

  public static Map<String, String> labels(FileNode value) throws FileError {
    Map<String, String> labels = NodeShapes.pairs(value, "labels");
    if (labels.isEmpty()) {
      throw emptySelection(value, "labels");
    }
    return labels;
  }

  /** Whether a node is a mapping from paths to their values. */
  public static boolean isKeyedByPaths(FileNode.Mapping mapping) {
    return !mapping.members().isEmpty()
        && mapping.members().stream().allMatch(member -> member.name().contains("/"));
  }

  public static String path(String typed, int line) throws FileError {
    String trimmed = NodeShapes.trim(typed);
    if (trimmed.isEmpty()) {
      throw new FileError(line, "the path is empty; the whole configuration is /");
    }
    return trimmed;
  }

  /** Gives an edit its value. JSON has types of its own, and in YAML the model decides them. */
  public static Edit.Builder withValue(Edit.Builder edit, FileNode value, boolean fromJson) {
    if (fromJson) {
      return edit.setJson(FileNodeWriter.compact(value));
    }
    return value instanceof FileNode.Scalar scalar
        ? edit.setText(scalar.text())
        : edit.setUntypedJson(FileNodeWriter.compact(value));
  }

  /** Ignoring an empty selection would widen the change to targets that nobody meant. */
  private static FileError emptySelection(FileNode at, String key) {
    return new FileError(at.line(), "\"" + key + "\" is empty");
  }
}
