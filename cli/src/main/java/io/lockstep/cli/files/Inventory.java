package io.lockstep.cli.files;

import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Targets from a file in CSV, YAML or JSON.
 *
 * @param sources for each target's name, its file and line
 */
public record Inventory(
    List<TargetSpec> targets, Map<String, String> sources, List<String> warnings) {
  /**
   * @param defaults the settings of a target for which the file gives none
   */
  public static Inventory read(InputFile file, TargetSpec defaults) throws BadInput {
    Reader reader = new Reader(file, defaults);
    reader.errors.check(reader::read);
    reader.errors.throwIfAny();
    if (reader.targets.isEmpty()) {
      throw new BadInput(file.name() + ": it lists no targets");
    }
    List<String> warnings =
        reader.unused.isEmpty()
            ? List.of()
            : List.of(
                file.name() + ": these columns are not used: " + String.join(", ", reader.unused));
    return new Inventory(
        List.copyOf(reader.targets.values()), Map.copyOf(reader.sources), warnings);
  }

  /**
   * Prefixes each line of a cluster's error with the file and line of the target that it is about.
   */
  public String locate(String refusal) {
    return refusal
        .lines()
        .map(line -> place(line).map(at -> at + ": " + line).orElse(line))
        .collect(Collectors.joining("\n"));
  }

  private Optional<String> place(String line) {
    return Stream.concat(
            targets.stream()
                .filter(
                    target ->
                        line.startsWith(target.getName() + ": ")
                            || line.contains("'" + target.getName() + "'")),
            targets.stream().filter(target -> line.contains("model '" + target.getModel() + "'")))
        .findFirst()
        .map(target -> sources.get(target.getName()));
  }

  private static final class Reader {
    final InputFile file;
    final FileErrors errors;
    final Map<String, TargetSpec> targets = new LinkedHashMap<>();
    final Map<String, String> sources = new HashMap<>();
    final List<String> unused = new ArrayList<>();
    final TargetSpec.Builder defaults;

    Reader(InputFile file, TargetSpec defaults) {
      this.file = file;
      this.errors = new FileErrors(file.name());
      this.defaults = defaults.toBuilder();
    }

    void read() throws FileError {
      if (file.isTable(CsvInventory::hasHeader)) {
        CsvInventory.read(file.text(), errors, unused::add).forEach(this::addListed);
        return;
      }
      FileNode root = file.parse();
      if (root instanceof FileNode.Sequence || root instanceof FileNode.Nothing) {
        NodeShapes.list(root).forEach(this::addListed);
        return;
      }
      Map<String, FileNode> fields =
          NodeShapes.fields(root, "an inventory", List.of("defaults", "targets"));
      fill(defaults, fields.getOrDefault("defaults", new FileNode.Nothing(1)));
      FileNode all = fields.getOrDefault("targets", new FileNode.Nothing(1));
      if (all instanceof FileNode.Mapping byName) {
        byName
            .members()
            .forEach(one -> errors.check(() -> add(one.line(), one.name(), one.value())));
      } else {
        NodeShapes.list(all).forEach(this::addListed);
      }
    }

    void addListed(FileNode node) {
      errors.check(() -> add(node.line(), "", node));
    }

    void add(int line, String name, FileNode settings) throws FileError {
      TargetSpec target = fill(defaults.clone().setName(name), settings).build();
      if (target.getName().isEmpty()) {
        throw new FileError(line, "the target has no name");
      }
      String subject = "the target " + ErrorText.quote(target.getName());
      if (target.getAddress().isEmpty()) {
        throw new FileError(line, subject + " has no address");
      }
      if (target.getModel().isEmpty()) {
        throw new FileError(
            line, subject + " has no model; give it one, or all of them with --model");
      }
      TargetSpec earlier = targets.putIfAbsent(target.getName(), target);
      sources.putIfAbsent(target.getName(), file.at(line));
      if (earlier != null && !earlier.equals(target)) {
        throw new FileError(
            line, subject + " has other settings at " + sources.get(target.getName()));
      }
    }

    static TargetSpec.Builder fill(TargetSpec.Builder target, FileNode settings) throws FileError {
      if (settings instanceof FileNode.Nothing) {
        return target;
      }
      if (!(settings instanceof FileNode.Mapping mapping)) {
        throw new FileError(
            settings.line(), "a target must be a mapping, with a name, an address and a model");
      }
      for (FileNode.Member member : mapping.members()) {
        if (!NodeShapes.isExtension(member.name())) {
          TargetField field =
              TargetField.named(member.name())
                  .orElseThrow(
                      () -> NodeShapes.unknownKey(member, "a target", TargetField.keywords()));
          set(target, field, member.value());
        }
      }
      return target;
    }

    static void set(TargetSpec.Builder target, TargetField field, FileNode value) throws FileError {
      if (field == TargetField.LABELS) {
        target.putAllLabels(NodeShapes.pairs(value, field.keyword()));
      } else if (field == TargetField.DIALECT_SETTINGS) {
        target.putAllDialectSettings(NodeShapes.pairs(value, field.keyword()));
      } else if (!(value instanceof FileNode.Nothing)) {
        try {
          field.set(target, NodeShapes.trim(NodeShapes.text(value, field.keyword())));
        } catch (BadInput bad) {
          throw new FileError(value.line(), String.valueOf(bad.getMessage()));
        }
      }
    }
  }
}
