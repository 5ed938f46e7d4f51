package io.lockstep.cli.files;

import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.Misfit;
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
  public static Inventory read(SourceFile file, TargetSpec defaults) throws BadInput {
    Reader reader = new Reader(file, defaults);
    reader.mistakes.check(reader::read);
    reader.mistakes.throwIfAny();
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

  /** Leads each line of a cluster's refusal with the place of the target that it is about. */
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
    final SourceFile file;
    final Mistakes mistakes;
    final Map<String, TargetSpec> targets = new LinkedHashMap<>();
    final Map<String, String> sources = new HashMap<>();
    final List<String> unused = new ArrayList<>();
    final TargetSpec.Builder defaults;

    Reader(SourceFile file, TargetSpec defaults) {
      this.file = file;
      this.mistakes = new Mistakes(file.name());
      this.defaults = defaults.toBuilder();
    }

    void read() throws Mistake {
      boolean structured = file.isNamedYaml() || file.hasExtension(".json");
      if (file.hasExtension(".csv")
          || file.hasExtension(".tsv")
          || (!structured && CsvInventory.hasHeader(file.text()))) {
        CsvInventory.read(file.text(), mistakes, unused::add).forEach(this::listed);
        return;
      }
      Item root = file.parse();
      if (root instanceof Item.Sequence || root instanceof Item.Nothing) {
        Shapes.list(root).forEach(this::listed);
        return;
      }
      Map<String, Item> fields =
          Shapes.fields(root, "an inventory", List.of("defaults", "targets"));
      fill(defaults, fields.getOrDefault("defaults", new Item.Nothing(1)));
      Item all = fields.getOrDefault("targets", new Item.Nothing(1));
      if (all instanceof Item.Mapping byName) {
        byName
            .members()
            .forEach(one -> mistakes.check(() -> add(one.line(), one.name(), one.value())));
      } else {
        Shapes.list(all).forEach(this::listed);
      }
    }

    void listed(Item item) {
      mistakes.check(() -> add(item.line(), "", item));
    }

    void add(int line, String name, Item settings) throws Mistake {
      TargetSpec target = fill(defaults.clone().setName(name), settings).build();
      if (target.getName().isEmpty()) {
        throw new Mistake(line, "the target has no name");
      }
      String which = "the target " + Misfit.quote(target.getName());
      if (target.getAddress().isEmpty()) {
        throw new Mistake(line, which + " has no address");
      }
      if (target.getModel().isEmpty()) {
        throw new Mistake(line, which + " has no model; give it one, or all of them with --model");
      }
      TargetSpec earlier = targets.putIfAbsent(target.getName(), target);
      sources.putIfAbsent(target.getName(), file.at(line));
      if (earlier != null && !earlier.equals(target)) {
        throw new Mistake(line, which + " has other settings at " + sources.get(target.getName()));
      }
    }

    static TargetSpec.Builder fill(TargetSpec.Builder target, Item settings) throws Mistake {
      if (settings instanceof Item.Nothing) {
        return target;
      }
      if (!(settings instanceof Item.Mapping mapping)) {
        throw new Mistake(
            settings.line(), "a target must be a mapping, with a name, an address and a model");
      }
      for (Item.Member member : mapping.members()) {
        if (!Shapes.isExtension(member.name())) {
          TargetField field =
              TargetField.named(member.name())
                  .orElseThrow(() -> Shapes.unknownKey(member, "a target", TargetField.keywords()));
          set(target, field, member.value());
        }
      }
      return target;
    }

    static void set(TargetSpec.Builder target, TargetField field, Item value) throws Mistake {
      if (field == TargetField.LABELS) {
        target.putAllLabels(Shapes.pairs(value, field.keyword()));
      } else if (field == TargetField.DIALECT_SETTINGS) {
        target.putAllDialectSettings(Shapes.pairs(value, field.keyword()));
      } else if (!(value instanceof Item.Nothing)) {
        try {
          field.set(target, Shapes.trim(Shapes.text(value, field.keyword())));
        } catch (BadInput bad) {
          throw new Mistake(value.line(), String.valueOf(bad.getMessage()));
        }
      }
    }
  }
}
