package io.lockstep.cli.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.api.v1.Edit;
import io.lockstep.model.BadInput;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChangeFileTest {
  @Test
  void yamlLeavesEveryTypeToTheModel() throws BadInput {
    List<Edit> edits =
        edits(
            "c.yaml",
            "updates:\n  /a: 010\n  /b: {c: no, d: 1.10, e: [null], f: null, g: , h: '~'}\n");
    assertThat(edits.get(0).getText()).isEqualTo("010");
    assertThat(edits.get(1).getUntypedJson())
        .isEqualTo(
            "{\"c\":\"no\",\"d\":\"1.10\",\"e\":[null],\"f\":\"null\",\"g\":null,\"h\":\"~\"}");
    assertThat(edits).extracting(Edit::getSource).containsExactly("c.yaml:2", "c.yaml:3");
  }

  @Test
  void jsonKeepsItsTypesAndDigitsAndMayHaveComments() throws BadInput {
    String text =
        "// why\n{\"Updates\": [{\"path\": \"/a\", \"value\": [18446744073709551615, 1.10, \"1\", true]},]}";
    assertThat(edits("c.json", text))
        .extracting(Edit::getJson)
        .containsExactly("[18446744073709551615,1.10,\"1\",true]");
  }

  @Test
  void aliasesAndMergeKeysAreWrittenOut() throws BadInput {
    String text =
        "x-port: &port {mtu: 9000, vlan: 1}\nreplaces:\n  /a: {vlan: 2, <<: *port}\n  /b: *port\n";
    assertThat(edits("c.yaml", text))
        .extracting(Edit::getUntypedJson)
        .containsExactly("{\"vlan\":\"2\",\"mtu\":\"9000\"}", "{\"mtu\":\"9000\",\"vlan\":\"1\"}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252"})
  void theWayItWasSavedDoesNotMatter(String charset, @TempDir Path folder) throws Exception {
    String text =
        (charset.startsWith("UTF") ? "\ufeff" : "")
            + "updates:\r\n  /a: |\r\n    Zürich\r\n    € 5\r\n";
    Path file = Files.writeString(folder.resolve("c.yaml"), text, Charset.forName(charset));
    assertThat(ChangeFile.read(InputFile.read(file, null)).changes().get(0).getEdits(0).getText())
        .isEqualTo("Zürich\n€ 5\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '§',
      textBlock =
          """
          ¦c.yaml: it has nothing to update
          targets: a|updats: []¦c.yaml:2: a change file has no key "updats"; did you mean "updates"?
          deletes: [/a]|deletes: [/b]¦c.yaml:2: "deletes" is given twice, first on line 1
          deletes: [/a]|Delete: [/b]¦c.yaml:2: "deletes" is given twice
          updates:|  - path: /a¦c.yaml:2: an update needs a value
          updates:|  - path: /a|    value:¦c.yaml:3: the value is missing
          deletes:|  - ""¦c.yaml:2: the path is empty
          targets: "*"|labels: {}|deletes: /a¦c.yaml:2: "labels" is empty
          targets: []|labels: a=b|deletes: /a¦c.yaml:1: "targets" is empty
          targets: *|deletes: /a¦c.yaml:1: malformed YAML: a value that begins with * needs quotes
          updates:|\t/a: b¦c.yaml:2: malformed YAML: indent with spaces
          deletes: [/a[b=c]]¦a path with keys needs quotes
          updates:|  /a: {{ .Vars.b }}¦c.yaml:2: a key must be plain text
          updates:|  /a: !secret b¦c.yaml:2: the tag "!secret" is not known
          deletes: /a|---|deletes: /b¦c.yaml:3: a second YAML document
          comment:\u00a0a|deletes: /a¦has a no-break space
          targets: a|changes: []¦c.yaml:1: beside "changes", "targets" belongs inside
          updates: &a|  /a: *a¦c.yaml:2: no anchor "a" is complete
          """)
  void aMistakeIsNamedWithItsLine(String lines, String error) {
    assertThatThrownBy(() -> edits("c.yaml", Objects.toString(lines, "").replace('|', '\n')))
        .isInstanceOf(BadInput.class)
        .hasMessageContaining(error);
  }

  @Test
  void severalMistakesComeAtOnce() {
    assertThatThrownBy(
            () -> edits("c.json", "{\"updates\": [\n{\"path\": \"/a\"},\n{\"value\": 1}]}"))
        .hasMessage("c.json:2: an update needs a value\nc.json:3: an update needs a path");
  }

  @Test
  void aliasesCannotMultiplyAFileBeyondTheLimits() {
    assertThatThrownBy(() -> edits("c.yaml", aliases("a", 40, "[*P, *P]")))
        .hasMessageContaining("limit of 4000000 names and values");
    assertThatThrownBy(() -> edits("c.yaml", aliases("a".repeat(100_000), 12, "[*P, *P]")))
        .hasMessageContaining("limit of 64 MiB");
    assertThatThrownBy(() -> edits("c.yaml", aliases("a", 200, "[*P]")))
        .hasMessageContaining("limit of 128 levels");
    assertThatThrownBy(() -> edits("c.yaml", aliases("{a: b}", 40, "{<<: [*P, *P]}")))
        .hasMessageContaining("limit of 4000000");
  }

  @ParameterizedTest
  @ValueSource(strings = {"c.yaml", "c.json"})
  void nestingIsBounded(String name) {
    assertThatThrownBy(() -> edits(name, "[".repeat(100_000)))
        .hasMessage(name + ":1: over the limit of 128 levels of nesting");
  }

  @Test
  void aLongValueIsRead() throws BadInput {
    assertThat(edits("c.yaml", "updates:\n  /a: " + "x".repeat(5 << 20)).get(0).getText().length())
        .isEqualTo(5 << 20);
  }

  private static String aliases(String first, int count, String next) {
    StringBuilder text = new StringBuilder("x-0: &a0 " + first + "\n");
    for (int i = 1; i <= count; i++) {
      text.append("x-%d: &a%d %s\n".formatted(i, i, next.replace("P", "a" + (i - 1))));
    }
    return text + "updates:\n  /a: *a" + count;
  }

  private static List<Edit> edits(String name, String text) throws BadInput {
    return ChangeFile.read(new InputFile(name, text)).changes().get(0).getEditsList();
  }
}
