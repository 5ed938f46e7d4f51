package io.lockstep.cli.intent.file;

import io.lockstep.api.v1.Edit;
import io.lockstep.cli.files.ChangeSyntax;
import io.lockstep.cli.files.FileError;
import io.lockstep.cli.files.FileErrors;
import io.lockstep.cli.files.FileNode;
import io.lockstep.cli.files.FileNodeWriter;
import io.lockstep.cli.files.InputFile;
import io.lockstep.cli.files.NodeShapes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Compiles an intent's {@code config}. An item is a {@code path} with its {@code value}, a mapping
 * from paths to values, or a nested {@code config}, and each may have {@link Directives}.
 */
final class ConfigCompiler {
  private static final List<String> KEYS = List.of("path", "value", "config", "for", "in", "if");

  private final InputFile file;
  private final boolean json;
  private final FileErrors errors;

  ConfigCompiler(InputFile file, FileErrors errors) {
    this.file = file;
    this.json = file.isJson();
    this.errors = errors;
  }

  Template<Edit> items(FileNode list, Names names) {
    List<Template<Edit>> items = new ArrayList<>();
    for (FileNode item : NodeShapes.list(list)) {
      errors.check(() -> items.add(item(item, names)));
    }
    return Template.all(items);
  }

  private Template<Edit> item(FileNode node, Names names) throws FileError {
    if (!(node instanceof FileNode.Mapping mapping)) {
      throw new FileError(node.line(), "an item of \"config\" needs a path and a value");
    }
    Directives directives = new Directives(withKeywords(mapping), names);
    return directives.around(body(directives.rest(), directives.inner()));
  }

  /** No key of an item is a model's, so "For" and "IF" are accepted as "Path" is. */
  private static FileNode.Mapping withKeywords(FileNode.Mapping item) {
    List<FileNode.Member> members = new ArrayList<>();
    for (FileNode.Member member : item.members()) {
      String word = NodeShapes.keyword(member.name());
      members.add(
          KEYS.contains(word) ? new FileNode.Member(member.line(), word, member.value()) : member);
    }
    return new FileNode.Mapping(item.line(), members);
  }

  private Template<Edit> body(FileNode.Mapping item, Names names) throws FileError {
    if (ChangeSyntax.isKeyedByPaths(item)) {
      List<Template<Edit>> edits = new ArrayList<>();
      for (FileNode.Member member : item.members()) {
        PathTemplate path = new PathTemplate(member.name(), member.line(), names);
        edits.add(edit(path, member.value(), member.line(), names));
      }
      return Template.all(edits);
    }
    Map<String, FileNode> fields = NodeShapes.fields(item, "an item of \"config\"", KEYS);
    FileNode nested = fields.remove("config");
    FileNode path = fields.remove("path");
    FileNode value = fields.remove("value");
    if (!fields.isEmpty()) {
      throw new FileError(item.line(), "an item takes one \"if\", and one \"for\" with its \"in\"");
    }
    if (nested != null) {
      if (path != null || value != null || nested instanceof FileNode.Nothing) {
        throw new FileError(
            item.line(), "an item has either a path and a value, or items under \"config\"");
      }
      return items(nested, names);
    }
    if (path == null || value == null) {
      throw new FileError(item.line(), "the item needs a " + (path == null ? "path" : "value"));
    }
    return edit(
        new PathTemplate(NodeShapes.text(path, "the path"), path.line(), names),
        value,
        value.line(),
        names);
  }

  private Template<Edit> edit(PathTemplate path, FileNode written, int line, Names names)
      throws FileError {
    if (written instanceof FileNode.Nothing) {
      throw new FileError(
          line, "the value is missing; write \"\" for an empty text, or {} for an empty entry");
    }
    Template<FileNode> value = ValueCompiler.compile(written, names);
    String source = file.at(line);
    // A node parses an edit's plain text as JSON where the path is no leaf. That suits JSON which
    // the author typed, but a computed text must stay one value.
    boolean asTyped =
        json || (written instanceof FileNode.Scalar scalar && !scalar.text().contains("${"));
    return (scope, results) -> {
      for (FileNode rendered : value.toList(scope)) {
        Edit.Builder edit = Edit.newBuilder().setPath(path.render(scope)).setSource(source);
        results.accept(
            asTyped
                ? ChangeSyntax.withValue(edit, rendered, json).build()
                : edit.setUntypedJson(FileNodeWriter.compact(rendered)).build());
      }
    };
  }
}
