package io.lockstep.cli.files;

import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.TargetEdits;
import io.lockstep.model.BadInput;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A change in YAML or JSON: one group of edits with its targets, or several under {@code changes}.
 * gnmic's set request files are the first kind, without targets.
 *
 * @param changes a group that names no targets has neither targets nor labels
 */
public record ChangeFile(List<TargetEdits> changes, String comment) {
  private static final List<String> GROUP =
      List.of("targets", "labels", "deletes", "replaces", "updates");
  private static final List<String> TOP =
      Stream.concat(Stream.of("comment", "changes"), GROUP.stream()).toList();

  /** gnmic's encoding is taken and has no say: each device's dialect decides. */
  private static final List<String> EDIT = List.of("path", "value", "encoding");

  public static ChangeFile read(SourceFile file) throws BadInput {
    Reader reader = new Reader(file);
    reader.mistakes.check(() -> reader.top(file.parse()));
    reader.mistakes.throwIfAny();
    if (reader.groups.isEmpty()) {
      throw new BadInput(file.name() + ": it has nothing to update, replace or delete");
    }
    return new ChangeFile(List.copyOf(reader.groups), reader.comment);
  }

  private static final class Reader {
    final SourceFile file;
    final boolean typed;
    final Mistakes mistakes;
    final List<TargetEdits> groups = new ArrayList<>();
    String comment = "";

    Reader(SourceFile file) {
      this.file = file;
      this.typed = file.isJson();
      this.mistakes = new Mistakes(file.name());
    }

    void top(Item root) throws Mistake {
      if (root instanceof Item.Sequence || root instanceof Item.Nothing) {
        groups(root);
        return;
      }
      Map<String, Item> fields = Shapes.fields(root, "a change file", TOP);
      Item note = fields.remove("comment");
      if (note != null && !(note instanceof Item.Nothing)) {
        comment = Shapes.text(note, "the comment").strip();
      }
      Item changes = fields.remove("changes");
      if (changes == null) {
        group(root.line(), fields);
      } else if (fields.isEmpty()) {
        groups(changes);
      } else {
        Map.Entry<String, Item> stray = fields.entrySet().iterator().next();
        throw new Mistake(
            stray.getValue().line(),
            "beside \"changes\", \"" + stray.getKey() + "\" belongs inside one of them");
      }
    }

    void groups(Item list) {
      for (Item group : Shapes.list(list)) {
        mistakes.check(() -> group(group.line(), Shapes.fields(group, "a change", GROUP)));
      }
    }

    void group(int line, Map<String, Item> fields) {
      TargetEdits.Builder group = TargetEdits.newBuilder().setSource(file.at(line));
      fields.forEach((key, value) -> mistakes.check(() -> field(group, key, value)));
      if (group.getEditsCount() > 0) {
        groups.add(group.build());
      }
    }

    void field(TargetEdits.Builder group, String key, Item value) throws Mistake {
      switch (key) {
        case "targets" -> group.addAllTargets(chosen(value, key, names(value)));
        case "labels" -> {
          Map<String, String> labels = Shapes.pairs(value, key);
          chosen(value, key, labels.keySet());
          group.putAllLabels(labels);
        }
        case "deletes" ->
            Shapes.list(value).forEach(one -> mistakes.check(() -> group.addEdits(delete(one))));
        default -> {
          Edit.Verb verb = key.equals("updates") ? Edit.Verb.UPDATE : Edit.Verb.REPLACE;
          Shapes.list(value).forEach(one -> mistakes.check(() -> writes(group, verb, one)));
        }
      }
    }

    /** Leaving an empty choice out would widen the change to targets that nobody meant. */
    static Collection<String> chosen(Item at, String key, Collection<String> choice)
        throws Mistake {
      if (choice.isEmpty()) {
        throw new Mistake(at.line(), "\"" + key + "\" is empty");
      }
      return choice;
    }

    static List<String> names(Item value) throws Mistake {
      List<String> names = new ArrayList<>();
      for (Item one : Shapes.list(value)) {
        Stream.of(Shapes.text(one, "a target").split(",", -1))
            .map(Shapes::trim)
            .filter(name -> !name.isEmpty())
            .forEach(names::add);
      }
      return names;
    }

    Edit.Builder delete(Item item) throws Mistake {
      Item path = item;
      if (item instanceof Item.Mapping) {
        path =
            Shapes.fields(item, "a delete", List.of("path"))
                .getOrDefault("path", new Item.Nothing(item.line()));
      }
      return edit(Edit.Verb.DELETE, Shapes.text(path, "a delete's path"), path.line());
    }

    /** Either {@code path} and {@code value}, or paths as the keys of their values. */
    void writes(TargetEdits.Builder group, Edit.Verb verb, Item item) throws Mistake {
      if (item instanceof Item.Mapping mapping
          && !mapping.members().isEmpty()
          && mapping.members().stream().allMatch(member -> member.name().contains("/"))) {
        for (Item.Member member : mapping.members()) {
          group.addEdits(with(edit(verb, member.name(), member.line()), member.value()));
        }
        return;
      }
      String what = verb == Edit.Verb.UPDATE ? "an update" : "a replace";
      Map<String, Item> fields = Shapes.fields(item, what, EDIT);
      Item path = fields.get("path");
      Item value = fields.get("value");
      if (path == null || value == null) {
        throw new Mistake(item.line(), what + " needs a " + (path == null ? "path" : "value"));
      }
      group.addEdits(with(edit(verb, Shapes.text(path, "the path"), value.line()), value));
    }

    Edit.Builder edit(Edit.Verb verb, String path, int line) throws Mistake {
      String trimmed = Shapes.trim(path);
      if (trimmed.isEmpty()) {
        throw new Mistake(line, "the path is empty; the whole configuration is /");
      }
      return Edit.newBuilder().setVerb(verb).setPath(trimmed).setSource(file.at(line));
    }

    Edit.Builder with(Edit.Builder edit, Item value) throws Mistake {
      if (value instanceof Item.Nothing) {
        throw new Mistake(
            value.line(),
            "the value is missing; write \"\" for an empty text, or list the path under \"deletes\"");
      }
      if (typed) {
        return edit.setJson(JsonText.compact(value));
      }
      return value instanceof Item.Scalar scalar
          ? edit.setText(scalar.text())
          : edit.setUntypedJson(JsonText.compact(value));
    }
  }
}
