package io.lockstep.cli.intent.file;

import io.lockstep.cli.files.ChangeSyntax;
import io.lockstep.cli.files.FileError;
import io.lockstep.cli.files.FileErrors;
import io.lockstep.cli.files.FileNode;
import io.lockstep.cli.files.InputFile;
import io.lockstep.cli.files.NodeShapes;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A file of variables: {@code defaults}, then {@code labels}, then {@code targets}, or a table with
 * a row for each target.
 */
public final class VariablesFile {
  static final List<String> KEYS = List.of("defaults", "labels", "targets");

  /**
   * Variables for the targets that match a name or glob and have the labels.
   *
   * @param source the file and line, or empty for the defaults
   */
  record Layer(String target, Map<String, String> labels, FileNode.Mapping values, String source) {}

  private final List<Layer> layers = new ArrayList<>();

  private VariablesFile() {}

  public static VariablesFile read(InputFile file) throws BadInput {
    VariablesFile read = new VariablesFile();
    FileErrors errors = new FileErrors(file.name());
    errors.check(
        () -> {
          if (file.isTable(VariablesTable::hasHeader)) {
            read.layers.addAll(VariablesTable.read(file, errors));
            return;
          }
          for (FileNode document : file.documents()) {
            read.add(file, document, errors);
          }
        });
    errors.throwIfAny();
    // A file that a failed export left empty must not send every target back to the defaults.
    if (read.layers.stream().allMatch(layer -> layer.values().members().isEmpty())) {
      throw new BadInput(file.name() + ": it holds no variables");
    }
    return read;
  }

  /** From the weakest to the strongest. */
  List<Layer> layers() {
    return layers;
  }

  private void add(InputFile file, FileNode document, FileErrors errors) throws FileError {
    Map<String, FileNode> fields = NodeShapes.fields(document, "a variables file", KEYS);
    FileNode none = new FileNode.Nothing(1);
    FileNode.Mapping defaults =
        mapping(fields.getOrDefault("defaults", none), "\"defaults\"", "names to values");
    layers.add(new Layer("*", Map.of(), defaults, ""));
    for (FileNode.Member labelled :
        mapping(fields.getOrDefault("labels", none), "\"labels\"", "KEY=VALUE to variables")
            .members()) {
      errors.check(
          () ->
              layers.add(
                  new Layer(
                      "*",
                      ChangeSyntax.labels(key(labelled)),
                      variables(labelled),
                      file.at(labelled.line()))));
    }
    for (FileNode.Member named :
        mapping(fields.getOrDefault("targets", none), "\"targets\"", "names to variables")
            .members()) {
      errors.check(
          () -> {
            for (String target : ChangeSyntax.targets(key(named))) {
              layers.add(new Layer(target, Map.of(), variables(named), file.at(named.line())));
            }
          });
    }
  }

  private static FileNode key(FileNode.Member member) {
    return new FileNode.Scalar(member.line(), member.name(), FileNode.Form.QUOTED);
  }

  private static FileNode.Mapping variables(FileNode.Member member) throws FileError {
    return mapping(member.value(), ErrorText.quote(member.name()), "names to values");
  }

  private static FileNode.Mapping mapping(FileNode node, String what, String content)
      throws FileError {
    if (node instanceof FileNode.Mapping mapping) {
      return mapping;
    }
    if (node instanceof FileNode.Nothing) {
      return new FileNode.Mapping(node.line(), List.of());
    }
    throw new FileError(node.line(), what + " must be a mapping from " + content);
  }
}
