package io.lockstep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.Lab;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ValidateTest {
  @TempDir Path folder;

  private final Shell shell = new Shell();
  private final String ntp = "validate --models " + Shell.PROJECT.resolve("examples/models") + " ";

  @Test
  void agreesWithLibyangOnEveryCase() throws IOException {
    Path models = Files.createDirectory(folder.resolve("models"));
    for (ModelSource.File file : Lab.source().getFilesList()) {
      Files.writeString(models.resolve(file.getName()), file.getText());
    }
    List<String> cases = Lab.resource("yang-cases.jsonl").lines().toList();
    StringBuilder command = new StringBuilder("validate --models " + models);
    for (int i = 0; i < cases.size(); i++) {
      String line = cases.get(i);
      command
          .append(' ')
          .append(
              write(
                  i + ".json",
                  line.substring(line.indexOf("\"config\":") + 9, line.lastIndexOf('}'))));
    }
    List<String> lines = shell.run(command.toString()).exits(1).out().lines().toList();
    for (int i = 0; i < cases.size(); i++) {
      String verdict = Shell.parse(cases.get(i)).get("valid").asBoolean() ? ": ok" : ": invalid: ";
      String file = folder.resolve(i + ".json").toString();
      assertThat(lines)
          .as(cases.get(i))
          .filteredOn(line -> line.startsWith(file))
          .isNotEmpty()
          .allMatch(line -> line.startsWith(file + verdict));
    }
  }

  @Test
  void eachReasonHasItsOwnLineAndTheXPathModeDecidesWhichThereAre() throws IOException {
    write(
        "m.yang",
        """
        module m { namespace "urn:m"; prefix m;
          leaf role { type string; }
          leaf a { type uint8; must "../role != 'drain'"; }
          leaf b { type uint8; must ". > 1"; } }
        """);
    Path file = write("a.json", "{\"m:a\": 1, \"m:b\": 1}");
    String a = file + ": invalid: /a: breaks must \"../role != 'drain'\"";
    String b = file + ": invalid: /b: breaks must \". > 1\"";
    String command = "validate --models " + folder + " " + file;
    assertThat(shell.run(command).exits(1).out().lines()).containsExactly(a, b);
    assertThat(shell.run(command + " --xpath loose").exits(1).out().lines()).containsExactly(b);
  }

  @Test
  void anErrorInYamlNamesItsLine() throws IOException {
    Path file =
        write("a.yaml", "# Servers\nntp:\n  server:\n    - address: a\n\n      version: 5\n");
    assertThat(shell.run(ntp + file).exits(1).out())
        .startsWith(file + ": invalid: line 6: /ntp/server[address=a]/version: ");
  }

  @Test
  void aFileThatCannotBeReadIsInvalidAndTheOthersAreStillChecked() throws IOException {
    Path good = folder.resolve("good.json");
    Files.writeString(
        good, "\ufeff{\r\n\"ntp:ntp\": {\"enabled\": false}}", StandardCharsets.UTF_16LE);
    JsonNode verdicts =
        shell
            .run(
                ntp
                    + folder.resolve("gone.json")
                    + " "
                    + write("empty.json", "")
                    + " "
                    + good
                    + " --format json")
            .exits(1)
            .json();
    assertThat(verdicts.findValuesAsText("valid")).containsExactly("false", "false", "true");
    assertThat(verdicts.at("/0/reasons/0").asText()).isEqualTo("no such file");
  }

  @Test
  void aCodePageIsTakenByNameAndYamlSpellsBooleansItsOwnWay() throws IOException {
    Path file = folder.resolve("a.yaml");
    Files.writeString(
        file,
        "ntp:\n  enabled: TRUE\n  server: [{address: Москва}]\n",
        Charset.forName("windows-1251"));
    assertThat(shell.run(ntp + file).exits(1).out())
        .startsWith(file + ": invalid: line 3 ")
        .contains("--encoding");
    shell.ok(ntp + file + " --encoding windows-1251");
    assertThat(shell.fails(2, ntp + file + " --encoding klingon")).contains("is not an encoding");
  }

  @Test
  void jsonIsStrictUnlessAskedOtherwise() throws IOException {
    Path file =
        write("a.json", "{\"ntp\": {\"server\": [{\"address\": \"a\", \"version\": \"4\"}]}}");
    shell.run(ntp + file).exits(1);
    assertThat(shell.ok(ntp + "--lenient " + file)).isEqualTo(file + ": ok\n");
  }

  @Test
  void aBrokenModelIsAnErrorAndNoVerdict() throws IOException {
    write("m.yang", "module m { namespace \"urn:m\"; prefix m; import absent { prefix a; } }");
    Shell.Result result =
        shell.run("validate --models " + folder + " " + write("a.json", "{}")).exits(1);
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).containsOnlyOnce("m imports the module absent").hasLineCount(3);
  }

  @Test
  void theFirstOfSeveralSyntaxErrorsInAModelHasItsLine() throws IOException {
    write("m.yang", "module m {\n  description \"a\"; Doë Bâsö;\n  leaf { } } }\n");
    assertThat(shell.fails(1, "validate --models " + folder + " " + write("a.json", "{}")))
        .startsWith("error: Not readable as YANG (1):\nerror:   m.yang:2: ")
        .doesNotContain("SourceIdentifier");
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }
}
