package io.lockstep.cli.intent.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.RenderedIntent;
import io.lockstep.cli.files.InputFile;
import io.lockstep.model.BadInput;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IntentFilesTest {
  private static final String BASE =
      """
      intent: leaf-base
      labels: {role: leaf}
      config:
        - path: /system/hostname
          value: ${target.name}.${target.labels.site}
        - for: v
          in: vars.vlans
          if: v.id != 1
          path: /vlans/vlan[id=${v.id}]
          value:
            name: ${v.name}
      """;
  private static final InputFile VARS =
      new InputFile("v.yaml", "defaults: {vlans: [{id: 1, name: default}, {id: 10, name: users}]}");
  private static final List<String> RENDERED =
      List.of(
          "leaf-1 /system/hostname \"leaf-1.ams\"",
          "leaf-1 /vlans/vlan[id=10] {\"name\":\"users\"}",
          "leaf-2 /system/hostname \"leaf-2.fra\"",
          "leaf-2 /vlans/vlan[id=10] {\"name\":\"users\"}");

  private static List<RenderedIntent> render(String yaml) throws BadInput {
    return Rendering.render(new InputFile("i.yaml", yaml), VARS);
  }

  @Test
  void eachTargetGetsItsOwnValuesWithTheirLines() throws BadInput {
    List<RenderedIntent> intents = render(BASE);
    assertThat(Rendering.lines(intents)).isEqualTo(RENDERED);
    assertThat(intents.get(0).getName()).isEqualTo("leaf-base");
    assertThat(intents.get(0).getParts(0).getValuesList())
        .extracting(Edit::getSource)
        .containsExactly("i.yaml:5", "i.yaml:11");
  }

  @Test
  void jsonReadsTheSameAsYaml() throws BadInput {
    String json =
        """
        // With a comment and a trailing comma.
        [{"Intent": "leaf-base", "label": "role=leaf", "config": [
          {"/system/hostname": "${target.name}.${target.labels.site}"},
          {"For": "v", "In": "${vars.vlans}", "If": "v.id != 1",
           "Path": "/vlans/vlan[id=${v.id}]", "Value": {"name": "${v.name}"}},
        ]}]
        """;
    assertThat(Rendering.lines(Rendering.render(new InputFile("i.json", json), VARS)))
        .isEqualTo(RENDERED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aFileSavedOnWindowsReadsTheSame(String charset, @TempDir Path folder) throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("i.YML"),
            "\ufeff" + BASE.replace("\n", " \r\n"),
            Charset.forName(charset));
    assertThat(Rendering.lines(Rendering.render(InputFile.read(file, null), VARS)))
        .isEqualTo(RENDERED);
  }

  @Test
  void targetsWithEqualValuesShareAPartAndOneWithNoValuesStaysSelected() throws BadInput {
    List<RenderedIntent> intents =
        render(
            """
            ---
            intent: a
            targets: "*"
            config:
              - {if: target.labels.site == 'ams', path: /system/motd, value: hello}
            ---
            intent: b
            targets: leaf-*, spine-1
            labels: site=ams
            config: []
            """);
    assertThat(intents)
        .flatExtracting(RenderedIntent::getPartsList)
        .map(part -> part.getTargetsList() + " " + part.getValuesCount())
        .containsExactly("[leaf-1, spine-1] 1", "[leaf-2] 0", "[leaf-1, spine-1] 0");
  }

  @Test
  void aFolderGivesItsVisibleFilesOnceAndWithoutTheVariables(@TempDir Path folder)
      throws Exception {
    for (String name :
        List.of(
            "b.yml",
            "a/c.JSON",
            "a.yaml",
            "vars.yaml",
            "README.md",
            ".x.yaml",
            ".git/y.yaml",
            "a.yaml~")) {
      Files.createDirectories(folder.resolve(name).getParent());
      Files.writeString(folder.resolve(name), "");
    }
    assertThat(
            IntentFiles.find(
                List.of(folder, folder.resolve("a/../b.yml")),
                List.of(folder.resolve("./vars.yaml"))))
        .containsExactly(
            folder.resolve("a.yaml"), folder.resolve("a/c.JSON"), folder.resolve("b.yml"));
    Path empty = Files.createDirectory(folder.resolve("empty"));
    assertThatThrownBy(() -> IntentFiles.find(List.of(empty), List.of()))
        .hasMessageContaining("the folder has no intent files");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``                                                  | i.yaml: it holds no intent
          {targets: a, config: []}                            | i.yaml:1: the intent has no name
          {intent: a b, targets: a, config: []}               | "a b" cannot name an intent
          {intent: a, config: []}                             | the intent names no targets
          {intent: a, targets: [], config: []}                | "targets" is empty
          {intent: a, labels: {}, config: []}                 | "labels" is empty
          {intent: a, targets: leaf-1}                        | the intent has no "config"
          {intent: a, targets: leaf-1, config: }              | the intent has no "config"
          {intent: a, targets: leaf-1, confg: []}             | did you mean "config"?
          {intent: a, targets: [leaf-1, x*], config: []}      | i.yaml:1: no target matches 'x*'
          {intent: a, targets: leaf-9, config: []}            | no target matches 'leaf-9'
          {intent: a, labels: role=lef, config: []}           | no target has the labels {role=lef}
          {intent: a, targets: l*, labels: role=spine, config: []} | none of its targets has the labels
          {targets: a, updates: []}                           | this is a change file
          {defaults: {a: b}}                                  | give it with --vars
          [&a {intent: a, targets: a, config: []}, *a]        | 'a' is already defined at i.yaml:1
          {intent: a, targets: a, config: [{path: /a}]}       | the item needs a value
          {intent: a, targets: a, config: [{/a: }]}           | the value is missing
          {intent: a, targets: a, config: [/a]}               | needs a path and a value
          {intent: a, targets: a, config: [{for: x, /a: b}]}  | "for" needs "in"
          {intent: a, targets: a, config: [{in: x, path: /a, value: b}]} | one "for" with its "in"
          {intent: a, targets: a, config: [{iff: x, path: /a, value: b}]} | no key "iff"
          {intent: a, targets: a, config: [{for: vars, in: x, /a: b}]} | "vars" is already in use
          {intent: a, targets: a, config: [{/a: ${x}}]}       | a value with ${ needs quotes
          """)
  void aMistakeIsRefusedWithItsCause(String yaml, String reason) {
    assertThatThrownBy(() -> render(yaml))
        .isInstanceOf(BadInput.class)
        .hasMessageContaining(reason);
  }

  @Test
  void anUndefinedNameIsReportedOnceWithItsFileLineAndTargets() {
    assertThatThrownBy(() -> render(BASE.replace("v.name", "v.nmae")))
        .hasMessage(
            "i.yaml:11: leaf-1, leaf-2: in \"v.nmae\": v has no \"nmae\"; did you mean \"name\"?");
    // No target reaches this expression.
    assertThatThrownBy(() -> render(BASE.replace("v.id != 1", "false").replace("v.name", "w.name")))
        .hasMessageStartingWith("i.yaml:11: leaf-1, leaf-2: in \"w.name\": \"w\" is not defined");
  }
}
