package io.lockstep.cli.files;

import io.lockstep.api.v1.Check;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A rollout's checks in YAML or JSON: a list of them, at the top level or under {@code checks}. */
public final class ChecksFile {
  private static final List<String> CHECK = List.of("name", "path", "labels", "stays", "expect");

  private final InputFile file;
  private final FileErrors errors;
  private final List<Check> checks = new ArrayList<>();
  private final Map<String, Integer> linesByName = new HashMap<>();

  private ChecksFile(InputFile file) {
    this.file = file;
    this.errors = new FileErrors(file.name());
  }

  /** A file without checks is refused, since a rollout would then pass without looking. */
  public static List<Check> read(InputFile file) throws BadInput {
    ChecksFile reader = new ChecksFile(file);
    reader.errors.check(() -> reader.top(file.parse()));
    reader.errors.throwIfAny();
    if (reader.checks.isEmpty()) {
      throw new BadInput(file.name() + ": it has no checks");
    }
    return List.copyOf(reader.checks);
  }

  private void top(FileNode root) throws FileError {
    FileNode list = root;
    if (!(root instanceof FileNode.Sequence || root instanceof FileNode.Nothing)) {
      list =
          NodeShapes.fields(root, "a checks file", List.of("checks"))
              .getOrDefault("checks", new FileNode.Nothing(root.line()));
    }
    for (FileNode one : NodeShapes.list(list)) {
      errors.check(() -> checks.add(check(one)));
    }
  }

  private Check check(FileNode node) throws FileError {
    Map<String, FileNode> fields = NodeShapes.fields(node, "a check", CHECK);
    FileNode path = fields.get("path");
    if (path == null) {
      throw new FileError(node.line(), "a check needs a path");
    }
    Check.Builder check =
        Check.newBuilder().setSource(file.at(node.line())).setPath(filled(path, "the path"));
    FileNode name = fields.get("name");
    check.setName(name == null ? check.getPath() : filled(name, "the name"));
    Integer first = linesByName.putIfAbsent(check.getName(), node.line());
    if (first != null) {
      throw new FileError(
          node.line(),
          "the check at line %d is also named %s; give each its own name"
              .formatted(first, ErrorText.quote(check.getName())));
    }
    FileNode labels = fields.get("labels");
    if (labels != null) {
      check.putAllLabels(ChangeSyntax.labels(labels));
    }
    return withCondition(check, node.line(), fields).build();
  }

  private static Check.Builder withCondition(
      Check.Builder check, int line, Map<String, FileNode> fields) throws FileError {
    FileNode stays = fields.get("stays");
    FileNode expect = fields.get("expect");
    if (stays != null && expect != null) {
      throw new FileError(line, "a check has \"stays\" or \"expect\", not both");
    } else if (stays != null) {
      return check.setStays(NodeShapes.text(stays, "\"stays\""));
    } else if (expect != null) {
      return check.setExpect(filled(expect, "\"expect\""));
    }
    throw new FileError(line, "a check needs \"stays\" or \"expect\"");
  }

  private static String filled(FileNode node, String what) throws FileError {
    String text = NodeShapes.trim(NodeShapes.text(node, what));
    if (text.isEmpty()) {
      throw new FileError(node.line(), what + " is empty");
    }
    return text;
  }
}
