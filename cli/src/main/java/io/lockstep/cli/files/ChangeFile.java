package io.lockstep.cli.files;

import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.TargetEdits;
import io.lockstep.model.BadInput;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A change in YAML or JSON: one group of edits with its targets, or several groups under {@code
 * changes}. A gnmic set request file is a single group without targets.
 *
 * @param changes the groups; a group for which the file chooses no targets has neither targets nor
 *     labels
 */
public record ChangeFile(List<TargetEdits> changes, String comment) {
  private static final List<String> GROUP =
      List.of("targets", "labels", "deletes", "replaces", "updates");
  private static final List<String> TOP =
      Stream.concat(Stream.of("comment", "changes"), GROUP.stream()).toList();

  /** gnmic's key "encoding" is accepted and ignored, since each device's dialect decides that. */
  private static final List<String> EDIT = List.of("path", "value", "encoding");

  public static ChangeFile read(InputFile file) throws BadInput {
    Reader reader = new Reader(file);
    reader.errors.check(() -> reader.top(file.parse()));
    reader.errors.throwIfAny();
    if (reader.groups.isEmpty()) {
      throw new BadInput(file.name() + ": it has nothing to update, replace or delete");
    }
    return new ChangeFile(List.copyOf(reader.groups), reader.comment);
  }

  private static final class Reader {
    final InputFile file;
    final boolean typed;
    final FileErrors errors;
    final List<TargetEdits> groups = new ArrayList<>();
    String comment = "";

    Reader(InputFile file) {
      this.file = file;
      this.typed = file.isJson();
      this.errors = new FileErrors(file.name());
    }

    void top(FileNode root) throws FileError {
      if (root instanceof FileNode.Sequence || root instanceof FileNode.Nothing) {
        groups(root);
        return;
      }
      Map<String, FileNode> fields = NodeShapes.fields(root, "a change file", TOP);
      FileNode note = fields.remove("comment");
      if (note != null && !(note instanceof FileNode.Nothing)) {
        comment = NodeShapes.text(note, "the comment").strip();
      }
      FileNode changes = fields.remove("changes");
      if (changes == null) {
        group(root.line(), fields);
      } else if (fields.isEmpty()) {
        groups(changes);
      } else {
        Map.Entry<String, FileNode> stray = fields.entrySet().iterator().next();
        throw new FileError(
            stray.getValue().line(),
            "beside \"changes\", \"" + stray.getKey() + "\" belongs inside one of them");
      }
    }

    void groups(FileNode list) {
      for (FileNode group : NodeShapes.list(list)) {
        errors.check(() -> group(group.line(), NodeShapes.fields(group, "a change", GROUP)));
      }
    }

    void group(int line, Map<String, FileNode> fields) {
      TargetEdits.Builder group = TargetEdits.newBuilder().setSource(file.at(line));
      fields.forEach((key, value) -> errors.check(() -> field(group, key, value)));
      if (group.getEditsCount() > 0) {
        groups.add(group.build());
      }
    }

    void field(TargetEdits.Builder group, String key, FileNode value) throws FileError {
      switch (key) {
        case "targets" -> group.addAllTargets(ChangeSyntax.targets(value));
        case "labels" -> group.putAllLabels(ChangeSyntax.labels(value));
        case "deletes" ->
            NodeShapes.list(value).forEach(one -> errors.check(() -> group.addEdits(delete(one))));
        default -> {
          Edit.Verb verb = key.equals("updates") ? Edit.Verb.UPDATE : Edit.Verb.REPLACE;
          NodeShapes.list(value).forEach(one -> errors.check(() -> writes(group, verb, one)));
        }
      }
    }

    Edit.Builder delete(FileNode node) throws FileError {
      FileNode path = node;
      if (node instanceof FileNode.Mapping) {
        path =
            NodeShapes.fields(node, "a delete", List.of("path"))
                .getOrDefault("path", new FileNode.Nothing(node.line()));
      }
      return edit(Edit.Verb.DELETE, NodeShapes.text(path, "a delete's path"), path.line());
    }

    /**
     * Accepts either the keys {@code path} and {@code value}, or a mapping from paths to values.
     */
    void writes(TargetEdits.Builder group, Edit.Verb verb, FileNode node) throws FileError {
      if (node instanceof FileNode.Mapping mapping && ChangeSyntax.isKeyedByPaths(mapping)) {
        for (FileNode.Member member : mapping.members()) {
          group.addEdits(with(edit(verb, member.name(), member.line()), member.value()));
        }
        return;
      }
      String what = verb == Edit.Verb.UPDATE ? "an update" : "a replace";
      Map<String, FileNode> fields = NodeShapes.fields(node, what, EDIT);
      FileNode path = fields.get("path");
      FileNode value = fields.get("value");
      if (path == null || value == null) {
        throw new FileError(node.line(), what + " needs a " + (path == null ? "path" : "value"));
      }
      group.addEdits(with(edit(verb, NodeShapes.text(path, "the path"), value.line()), value));
    }

    Edit.Builder edit(Edit.Verb verb, String path, int line) throws FileError {
      return Edit.newBuilder()
          .setVerb(verb)
          .setPath(ChangeSyntax.path(path, line))
          .setSource(file.at(line));
    }

    Edit.Builder with(Edit.Builder edit, FileNode value) throws FileError {
      if (value instanceof FileNode.Nothing) {
        throw new FileError(
            value.line(),
            "the value is missing; write \"\" for an empty text, or list the path under \"deletes\"");
      }
      return ChangeSyntax.withValue(edit, value, typed);
    }
  }
}
