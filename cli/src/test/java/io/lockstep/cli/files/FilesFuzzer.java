package io.lockstep.cli.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.lockstep.api.v1.Check;
import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.RenderedIntent;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.cli.intent.file.Rendering;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.input.TextFiles;
import io.lockstep.model.input.TextPaths;
import java.util.List;

/** Any bytes, as any kind of file, are read or else refused with a reason that names the file. */
public final class FilesFuzzer {
  private static final TargetSpec DEFAULTS = TargetSpec.newBuilder().setModel("demo").build();

  private static final InputFile INTENT =
      new InputFile("intent.yaml", "{intent: a, targets: '*', config: {/a: '${vars}'}}");
  private static final InputFile VARIABLES =
      new InputFile(
          "vars.yaml", "defaults: {dns: [a], access_ports: 2, vlans: [{id: 1, name: ']\\'}]}");

  private interface Reading {
    void run() throws BadInput;
  }

  private FilesFuzzer() {}

  /** Loads what it needs before Jazzer times any input. */
  public static void fuzzerInitialize() {
    fuzzerTestOneInput(new byte[] {'1', '1'});
  }

  public static void fuzzerTestOneInput(byte[] input) {
    String text;
    try {
      text = TextFiles.decode(input);
    } catch (BadInput noText) {
      return;
    }
    for (String name : List.of("f.yaml", "f.json")) {
      InputFile file = new InputFile(name, text);
      readOrRefused(
          name,
          () ->
              ChangeFile.read(file)
                  .changes()
                  .forEach(group -> group.getEditsList().forEach(FilesFuzzer::check)));
      readOrRefused(name, () -> assertThat(ChecksFile.read(file)).allMatch(FilesFuzzer::isWhole));
      readOrRefused(name, () -> Inventory.read(file, DEFAULTS));
      readOrRefused(name, () -> check(Rendering.render(file, VARIABLES)));
      readOrRefused(name, () -> check(Rendering.render(INTENT, file)));
    }
    readOrRefused("f.csv", () -> check(Rendering.render(INTENT, new InputFile("f.csv", text))));
    readOrRefused("f.csv", () -> Inventory.read(new InputFile("f.csv", text), DEFAULTS));
  }

  private static boolean isWhole(Check check) {
    return !check.getName().isEmpty()
        && !check.getPath().isEmpty()
        && (check.hasStays() || check.hasExpect());
  }

  /** Whatever the expressions gave, each path is still a path. */
  private static void check(List<RenderedIntent> intents) {
    intents.stream()
        .flatMap(intent -> intent.getPartsList().stream())
        .flatMap(part -> part.getValuesList().stream())
        .forEach(
            edit -> {
              check(edit);
              if (edit.getPath().length() <= Limits.PATH_LENGTH) {
                assertThatCode(() -> TextPaths.parse(edit.getPath())).doesNotThrowAnyException();
              }
            });
  }

  /** What is sent as JSON reads back as itself. */
  private static void check(Edit edit) {
    String json = edit.hasJson() ? edit.getJson() : edit.getUntypedJson();
    try {
      if (!json.isEmpty()) {
        assertThat(FileNodeWriter.compact(JsonFileReader.read(json))).isEqualTo(json);
      }
    } catch (FileError mistake) {
      throw new AssertionError(json, mistake);
    }
  }

  private static void readOrRefused(String name, Reading reading) {
    try {
      reading.run();
    } catch (BadInput refused) {
      assertThat(refused.reasons()).isNotEmpty().allMatch(reason -> reason.startsWith(name + ":"));
    }
  }
}
