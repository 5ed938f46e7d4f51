package io.lockstep.cli.intent.file;

import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.RenderedIntent;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.cli.files.InputFile;
import io.lockstep.model.BadInput;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Renders intents for a small fleet, with no cluster. */
public final class Rendering {
  public static final List<TargetSpec> FLEET =
      List.of(
          target("leaf-1", "leaf", "ams"),
          target("leaf-2", "leaf", "fra"),
          target("spine-1", "spine", "ams"));

  private Rendering() {}

  public static List<RenderedIntent> render(InputFile intents, InputFile... variables)
      throws BadInput {
    return renderer(variables).render(IntentFiles.read(List.of(intents)));
  }

  static IntentRenderer renderer(InputFile... variables) throws BadInput {
    List<VariablesFile> read = new ArrayList<>();
    for (InputFile file : variables) {
      read.add(VariablesFile.read(file));
    }
    return new IntentRenderer(FLEET, read);
  }

  /** One line for each value: its targets, its path and what is sent. */
  static List<String> lines(List<RenderedIntent> intents) {
    return intents.stream()
        .flatMap(intent -> intent.getPartsList().stream())
        .flatMap(
            part ->
                part.getValuesList().stream()
                    .map(
                        edit ->
                            String.join(",", part.getTargetsList())
                                + " "
                                + edit.getPath()
                                + " "
                                + value(edit)))
        .toList();
  }

  /** Renders items of "config" for leaf-1. They begin on line 4. */
  static List<Edit> edits(String config, String defaults) throws BadInput {
    InputFile intent = new InputFile("i.yaml", "intent: i\ntargets: leaf-1\nconfig:\n" + config);
    InputFile variables = new InputFile("v.yaml", "defaults:\n" + defaults.indent(2));
    return (defaults.isEmpty() ? render(intent) : render(intent, variables))
        .get(0)
        .getParts(0)
        .getValuesList();
  }

  /** The JSON that one value, as written in YAML, becomes. */
  static String value(String yaml, String defaults) throws BadInput {
    return value(edits("- path: /p\n  value:\n" + yaml.indent(4), defaults).get(0));
  }

  static String value(Edit edit) {
    return edit.getText() + edit.getJson() + edit.getUntypedJson();
  }

  private static TargetSpec target(String name, String role, String site) {
    return TargetSpec.newBuilder()
        .setName(name)
        .setAddress(name + ":9339")
        .setModel("demo")
        .putAllLabels(Map.of("role", role, "site", site, "rack", "1"))
        .build();
  }
}
